// The types that owe nothing to Fastify.
export type * from './calls.js'
export type * from './errors.js'
export type * from './loader.js'
export type * from './message.js'
export type * from './options.js'
export type * from './renderer.js'
export type * from './templates.js'

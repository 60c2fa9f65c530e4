// The types that owe nothing to Fastify.
export type * from './calls.js'
export type * from './loader.js'
export type * from './message.js'
export type * from './options.js'
export type * from './templates.js'

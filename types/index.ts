import './fastify.js'

export type * from './calls.js'
export type * from './loader.js'
export type * from './options.js'
export type * from './request.js'
export type * from './templates.js'

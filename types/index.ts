import './fastify.js'

export type * from './core.js'
export type * from './fastify.js'
export type * from './plugin-options.js'

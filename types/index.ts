import './fastify.js'
import './journal.js'

export type * from './core.js'
export type * from './fastify.js'
export type * from './journal.js'
export type * from './plugin-options.js'

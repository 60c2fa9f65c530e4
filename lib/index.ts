export { createRenderer, errors, fileLoader, memoryLoader, readMessage } from './core.js'
export { parserPlugin, parserPlugin as default } from './fastify/plugin.js'
export type * from '../types/index.js'

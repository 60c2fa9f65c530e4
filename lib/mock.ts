export { startMock } from './tools/start-mock.js'
export type { Mock, MockOptions } from '../types/mock.js'

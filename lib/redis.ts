export { redisLoader } from './loaders/redis.js'
export type { RedisClient, RedisLoaderOptions } from '../types/redis.js'

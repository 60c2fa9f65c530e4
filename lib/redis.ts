export { redisLoader } from './store/loaders/redis.js'
export type { RedisClient, RedisLoaderOptions } from '../types/redis.js'

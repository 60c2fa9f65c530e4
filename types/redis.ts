interface RedisTransaction {
  hset (key: string, field: string, value: string): RedisTransaction
  hdel (key: string, field: string): RedisTransaction
  set (key: string, value: string): RedisTransaction
  exec (): Promise<Array<[Error | null, unknown]> | null>
}

/** The part of an ioredis client that the loader uses. */
export interface RedisClient {
  readonly status: string
  readonly stream?: { unref (): unknown }
  connect (): Promise<unknown>
  disconnect (): void
  duplicate (): RedisClient
  on (event: string, listener: () => void): unknown
  get (key: string): Promise<string | null>
  hget (key: string, field: string): Promise<string | null>
  hkeys (key: string): Promise<string[]>
  multi (): RedisTransaction
  publish (channel: string, message: string): Promise<unknown>
  subscribe (channel: string): Promise<unknown>
}

export interface RedisLoaderOptions {
  /** The app's ioredis client, such as `fastify.redis`. The loader never closes it. */
  client: RedisClient
  /**
   * The start of every key. Replicas with the same prefix share their templates.
   *
   * @default 'render-request'
   */
  prefix?: string
}

/** The part of an ioredis client that the loader uses. */
export interface RedisClient {
  readonly status: string
  readonly isCluster?: boolean
  readonly stream?: { unref (): unknown }
  connect (): Promise<unknown>
  disconnect (): void
  duplicate (): RedisClient
  on (event: string, listener: () => void): unknown
  get (key: string): Promise<string | null>
  hget (key: string, field: string): Promise<string | null>
  hgetall (key: string): Promise<Record<string, string>>
  hkeys (key: string): Promise<string[]>
  eval (script: string, keyCount: number, ...args: string[]): Promise<unknown>
  subscribe (channel: string): Promise<unknown>
}

export interface RedisLoaderOptions {
  /** The app's ioredis client, such as `fastify.redis`. The loader never closes it. */
  client: RedisClient
  /**
   * The start of every key. Replicas with the same prefix share their templates.
   * On Redis Cluster it must hold a hash tag, as `'{render-request}'` does.
   *
   * @default 'render-request'
   */
  prefix?: string
}

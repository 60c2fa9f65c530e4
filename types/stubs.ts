import type { StubFilter } from './request-filter.js'

/** It takes at most one of `body`, `json`, `template` and `drop`. */
export interface StubAnswer {
  /** @default 200, or the template's own */
  status?: number
  headers?: Readonly<Record<string, string | number | readonly string[]>>
  /** It is sent as it is, and never compiled. */
  body?: string | Uint8Array
  /** A value to send as JSON. */
  json?: unknown
  /** The name of a template that exists. It renders over the request. */
  template?: string
  /** What that template sees as `it`. */
  data?: object
  /** Milliseconds to wait first. With nothing else to send, the route itself answers late. */
  delay?: number
  /**
   * How many requests the stub answers.
   *
   * @default all
   */
  times?: number
  /** Cuts the connection, and sends nothing. */
  drop?: boolean
}

export interface Stubs {
  /**
   * Answers the matching requests in place of their route, or of the 404. The newest stub that matches wins.
   * It comes after the hooks, so their guards still hold.
   *
   * @returns A function that takes the stub away.
   * @example app.stubs.add('POST /v1/charges', { status: 503, times: 1 })
   */
  add (filter: StubFilter | string, answer: StubAnswer): () => void
  /** Removes the stubs that were added with at least this filter, or else all. */
  clear (filter?: StubFilter | string): void
}

declare module 'fastify' {
  interface FastifyInstance {
    /** Answers that a test puts in place of this scope's routes. It exists only with the option `stubs`. */
    stubs: Stubs
  }
}

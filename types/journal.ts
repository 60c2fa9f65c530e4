import type { ErrorFields } from './errors.js'
import type { JournalFilter } from './request-filter.js'

export interface JournalOptions {
  /**
   * How many requests are kept. Together they never take more than 32 MiB.
   *
   * @default 1000
   */
  size?: number
}

/** The body of a request or of a response. */
export interface JournalBody {
  /** The body as text, or `''` if there was none. It is absent if the body is no text, or could not be kept. */
  body?: string
  /** The parsed body, if it is JSON. */
  json?: unknown
  /** The bytes of a body that is no text. */
  base64?: string
}

export interface JournalResponse extends JournalBody {
  /** By their names in lower case. */
  headers: Record<string, string | string[]>
  /** Set if more was sent than the journal has kept. */
  truncated?: true
}

export interface JournalError extends Pick<ErrorFields, 'template' | 'line' | 'column' | 'excerpt'> {
  message: string
  code?: string
}

/** One request. */
export interface JournalEntry extends JournalBody {
  /** When it arrived, in ISO 8601. */
  time: string
  method: string
  /** The path and the query, as they were sent. */
  url: string
  /** By their names in lower case. */
  headers: Record<string, string>
  /** A name that is repeated has a list. */
  query: Record<string, string | string[]>
  /** The route's parameters. */
  params: Record<string, string>
  /** It is 0 while the request runs, and if it ended with no answer. */
  status: number
  /** The template whose route was asked, by its name without the format. */
  template?: string
  /** How long the answer took, in milliseconds. */
  ms: number
  /** What has been sent so far. It is empty while the status is 0. */
  response: JournalResponse
  /** Why the request failed. */
  error?: JournalError
  /** The near misses: names that a template reads, and that the request has in another spelling or place. */
  notes: string[]
  /** Set while the request is still running. */
  pending?: true
  /** Set if a stub answered it. */
  stubbed?: true
}

export interface WaitOptions {
  /** @default 1 */
  count?: number
  /**
   * In milliseconds.
   *
   * @default 2000
   */
  timeout?: number
}

export interface Journal {
  /**
   * The requests that have finished, oldest first. With `pending: true`, those that are still running.
   *
   * @example const [{ json }] = app.journal.list('POST /orders')
   */
  list (filter?: JournalFilter | string): JournalEntry[]
  /**
   * Gives the matching requests once `count` of them have arrived, whether or not they are answered.
   * After `timeout` it rejects, and names the nearest calls.
   *
   * @example const [first, second] = await app.journal.wait('POST /v1/charges', { count: 2 })
   */
  wait (filter: JournalFilter | string, options?: WaitOptions): Promise<JournalEntry[]>
  /** Forgets all requests, also those that are still running. */
  clear (): void
  /** Forgets the matching requests, also those that are still running. */
  clear (filter: JournalFilter | string | undefined): void
}

declare module 'fastify' {
  interface FastifyInstance {
    /** What this scope was sent. It exists only with the option `journal`. */
    journal: Journal
  }

  interface FastifyContextConfig {
    /**
     * `false` keeps this route's requests out of the journal.
     *
     * @default true
     */
    journal?: boolean
  }
}

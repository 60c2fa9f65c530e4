export interface JournalOptions {
  /**
   * How many requests are kept. Together they never take more than 32 MiB.
   *
   * @default 1000
   */
  size?: number
}

/** One request that has been answered. */
export interface JournalEntry {
  /** When it arrived, in ISO 8601. */
  time: string
  method: string
  /** The path and the query, as they were sent. */
  url: string
  /** By their names in lower case. */
  headers: Record<string, string>
  /** The body as text, or `''` if there was none. It is absent if the body is no text, or could not be kept. */
  body?: string
  /** The parsed body, if it is JSON. */
  json?: unknown
  /** The bytes of a body that is no text. */
  base64?: string
  status: number
  /** The template whose route was asked, by its name without the format. */
  template?: string
  /** How long the answer took, in milliseconds. */
  ms: number
}

/** An entry must match every field that is given. */
export interface JournalFilter {
  method?: string
  /** The whole path, without the query. */
  path?: string
  /** A template's name without its format. */
  template?: string
  status?: number
}

export interface Journal {
  /**
   * The requests that have been answered, oldest first.
   *
   * @example const [{ json }] = app.journal.list({ method: 'POST', path: '/orders' })
   */
  list (filter?: JournalFilter): JournalEntry[]
  /** Forgets them all. */
  clear (): void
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

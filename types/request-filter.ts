/** A number or a boolean stands for its text. A list asks for each of its values. */
export type FilterValue = string | number | boolean | ReadonlyArray<string | number | boolean>

/**
 * A request must match every field that is given.
 *
 * @example { method: 'POST', path: '/v1/charges', json: { amount: 5 } }
 */
export interface StubFilter {
  method?: string
  /** The whole path without the query, or a pattern in Fastify's syntax, such as `/users/:id`. */
  path?: string
  /** The template whose route was asked. The name may have its format or not. */
  template?: string
  /** The query has at least these values. */
  query?: Readonly<Record<string, FilterValue>>
  /** The request has at least these headers. */
  headers?: Readonly<Record<string, FilterValue>>
  /** The body is JSON, and has at least these fields and items. */
  json?: unknown
  /** Whether no route and no stub matched. */
  unmatched?: boolean
}

/** It can also ask how a request was answered. */
export interface JournalFilter extends StubFilter {
  /** 0 finds the requests that got no answer, because the client left or a stub dropped the connection. */
  status?: number
  /** Whether the request is still running. */
  pending?: boolean
}

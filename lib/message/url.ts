// Takes a URL apart, for the view, the journal and the commands alike.
import type { ReadConfig } from '../base/config.js'
import { NO_FIELDS, type Fields } from '../data/fields.js'
import { parseQuery } from '../data/urlencoded.js'

export interface UrlParts {
  /** Still percent-encoded. */
  path: string
  /** The index in the URL at which the query begins, or `undefined` if there is none. */
  queryStart: number | undefined
}

interface OriginForm {
  /** The path and the query. */
  url: string
  protocol: string | undefined
  host: string | undefined
}

const ORIGIN = /^(https?):\/\/([^/?#]*)/i

/** `semicolonStartsQuery` is Fastify's `useSemicolonDelimiter`. */
export function splitUrl (url: string, semicolonStartsQuery = false): UrlParts {
  const delimiter = semicolonStartsQuery ? url.search(/[?;]/) : url.indexOf('?')
  const beforeQuery = delimiter === -1 ? url : url.slice(0, delimiter)
  // A request to a proxy has the absolute form, which names the origin too (RFC 9112, section 3.2.2).
  const path = beforeQuery[0] === '/' ? beforeQuery : beforeQuery.replace(ORIGIN, '') || '/'
  return { path, queryStart: delimiter === -1 ? undefined : delimiter + 1 }
}

export function queryOf (url: string, { semicolonStartsQuery, limits }: ReadConfig): Fields {
  const { queryStart } = splitUrl(url, semicolonStartsQuery)
  return queryStart === undefined ? NO_FIELDS : parseQuery(url, queryStart, limits.fields)
}

/** What a client would send for this URL (RFC 9112, section 3.2.1), and the origin that it would send it to. */
export function toOriginForm (url: string): OriginForm {
  const [origin = '', protocol, host] = ORIGIN.exec(url) ?? []
  const [target] = url.slice(origin.length).split('#', 1)
  return { url: target.startsWith('/') ? target : `/${target}`, protocol: protocol?.toLowerCase(), host }
}

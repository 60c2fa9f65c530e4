import type { FastifyRequest } from 'fastify'
import { parseContentType } from '../../data/content-type.js'
import { contextOf, hasOnlyOwnHooks, stockJsonTest } from '../internals.js'

const factsByRoute = new WeakMap<object, RouteFacts>()

/** What a route does with its bodies. It is worked out once, because `routeOptions` is built anew at each read. */
export class RouteFacts {
  readonly capturesBody: boolean
  readonly bodyLimit: number
  /** Whether no schema, setting or hook of the app can have changed the parsed body by the time the handler runs. */
  readonly leavesBodyAlone: boolean
  /** The media types of a schema's `content`. */
  readonly #schemaTypes: readonly string[] | undefined
  readonly #isStockJson: (contentType: string) => boolean
  #lastStockJsonType: string | undefined

  constructor (request: FastifyRequest) {
    const { config, bodyLimit, schema } = request.routeOptions
    const { onProtoPoisoning, onConstructorPoisoning } = request.server.initialConfig
    const content = (schema?.body as { content?: object } | undefined)?.content
    this.capturesBody = config?.captureBody !== false
    this.bodyLimit = bodyLimit
    const removesKeys = onProtoPoisoning === 'remove' || onConstructorPoisoning === 'remove'
    this.leavesBodyAlone = schema?.body === undefined && !removesKeys && hasOnlyOwnHooks(request)
    this.#schemaTypes = content && Object.keys(content).map((type) => parseContentType(type).mediaType)
    this.#isStockJson = stockJsonTest(request)
  }

  /** Fastify does not validate a type that a schema's `content` leaves out. */
  evadesSchema (mediaType: string): boolean {
    return this.#schemaTypes?.includes(mediaType) === false
  }

  /** Whether Fastify's own JSON parser, and not the app's, reads this content type here. */
  usesStockJsonParser (contentType: string): boolean {
    if (contentType === this.#lastStockJsonType) return true
    const isStock = this.#isStockJson(contentType)
    if (isStock) this.#lastStockJsonType = contentType
    return isStock
  }
}

export function routeFactsOf (request: FastifyRequest): RouteFacts {
  const key = contextOf(request) ?? request
  let facts = factsByRoute.get(key)
  if (facts === undefined) factsByRoute.set(key, facts = new RouteFacts(request))
  return facts
}

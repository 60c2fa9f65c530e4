// Two things that Fastify's public API does not tell: which parser a content type has, and
// which hooks a route has. If its internals change, each answer here falls to the safe side.
import type { FastifyInstance, FastifyRequest } from 'fastify'

interface Parser {
  fn: unknown
}

interface ParserTable {
  customParsers?: Map<string, Parser>
  getParser? (contentType: string): Parser | undefined
  existingParser? (contentType: string): boolean
}

interface Hook {
  name: string
}

interface RouteContext {
  contentTypeParser?: ParserTable
  preParsing?: Hook[] | null
  preValidation?: Hook[] | null
  preHandler?: Hook[] | null
}

/** What has happened to a route's `request.body` by the time its handler runs. */
interface RouteFacts {
  table: ParserTable | undefined
  stockJsonParser: Parser | undefined
  leavesBodyAlone: boolean
}

const OWN_HOOK = /^bound renderRequest(?:Capture|Recapture|Settle|Bind)$/

const routes = new WeakMap<RouteContext, RouteFacts>()
let kRouteContext: symbol | undefined

function symbolOf (owner: object, description: string): symbol | undefined {
  return Object.getOwnPropertySymbols(owner).find((symbol) => symbol.description === description)
}

function read<Value> (owner: object, key: symbol | undefined): Value | undefined {
  return key === undefined ? undefined : (owner as Record<symbol, Value>)[key]
}

/** The function of the scope's `*` parser. */
export function catchAllParser (fastify: FastifyInstance): unknown {
  return read<ParserTable>(fastify, symbolOf(fastify, 'fastify.contentTypeParser'))?.customParsers?.get('')?.fn
}

/** Whether Fastify's own JSON parser, and not the app's, reads this content type on this route. */
export function usesStockJsonParser (request: FastifyRequest, contentType: string): boolean {
  const facts = factsOf(request)
  return facts?.stockJsonParser !== undefined && facts.table?.getParser?.(contentType) === facts.stockJsonParser
}

/** Whether no schema, setting or hook of the app can have changed the parsed body. */
export function leavesBodyAlone (request: FastifyRequest): boolean {
  return factsOf(request)?.leavesBodyAlone === true
}

function isOwn (hook: Hook | undefined): boolean {
  return hook !== undefined && OWN_HOOK.test(hook.name)
}

function factsOf (request: FastifyRequest): RouteFacts | undefined {
  const context = read<RouteContext>(request, kRouteContext ??= symbolOf(request, 'fastify.context'))
  if (context === undefined) return undefined

  let facts = routes.get(context)
  if (facts === undefined) {
    const table = context.contentTypeParser
    const { onProtoPoisoning, onConstructorPoisoning } = request.server.initialConfig
    facts = {
      table,
      stockJsonParser: table?.existingParser?.('application/json') === false ? table.customParsers?.get('application/json') : undefined,
      leavesBodyAlone: request.routeOptions.schema?.body === undefined &&
        onProtoPoisoning !== 'remove' && onConstructorPoisoning !== 'remove' &&
        // A later hook could hand the parser a stream that is not the captured one.
        isOwn(context.preParsing?.at(-1)) &&
        context.preValidation === null &&
        context.preHandler?.every(isOwn) === true
    }
    routes.set(context, facts)
  }
  return facts
}

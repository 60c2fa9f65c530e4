// What Fastify's public API does not offer: which parser a content type has, which hooks a route has, and a
// route with parsers of its own. If its internals change, each answer here falls to the safe side.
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

type Hidden<Value> = Record<symbol, Value | undefined>

const OWN_HOOK = /^bound renderRequest(?:Capture|Recapture|Settle|Bind)$/

let kRouteContext: symbol | undefined

/** Where `owner` has no such symbol, it gives one that finds nothing. */
function symbolOf (owner: object, description: string): symbol {
  return Object.getOwnPropertySymbols(owner).find((symbol) => symbol.description === description) ?? Symbol(description)
}

/** The function of the scope's `*` parser. */
export function catchAllParser (fastify: FastifyInstance): unknown {
  return (fastify as unknown as Hidden<ParserTable>)[symbolOf(fastify, 'fastify.contentTypeParser')]?.customParsers?.get('')?.fn
}

/** The object that all requests to one route share. */
export function contextOf (request: FastifyRequest): RouteContext | undefined {
  kRouteContext ??= symbolOf(request, 'fastify.context')
  return (request as unknown as Hidden<RouteContext>)[kRouteContext]
}

/** Tells the content types that Fastify's own JSON parser reads on this request's route. */
export function stockJsonTest (request: FastifyRequest): (contentType: string) => boolean {
  const table = contextOf(request)?.contentTypeParser
  const stock = table?.existingParser?.('application/json') === false ? table.customParsers?.get('application/json') : undefined
  return (contentType) => stock !== undefined && table?.getParser?.(contentType) === stock
}

/** Whether only the plugin's hooks run between the capture and the handler. */
export function hasOnlyOwnHooks (request: FastifyRequest): boolean {
  const context = contextOf(request)
  // A later preParsing hook could hand the parser a stream that is not the captured one.
  return isOwn(context?.preParsing?.at(-1)) && context?.preValidation === null && context.preHandler?.every(isOwn) === true
}

function isOwn (hook: Hook | undefined): boolean {
  return hook !== undefined && OWN_HOOK.test(hook.name)
}

/**
 * Makes a child scope differ from its parent only in its parsers. It then sees the decorators that the parent gains
 * later, and its last `onRequest` hook runs before those that it has inherited.
 */
export function blendIn (scope: FastifyInstance, parent: FastifyInstance): void {
  for (const description of ['fastify.Request', 'fastify.Reply']) {
    const key = symbolOf(parent, description)
    Object.assign(scope, { [key]: (parent as unknown as Hidden<unknown>)[key] })
  }
  const hooks = hooksOf(scope, 'onRequest')
  hooks.unshift(...hooks.splice(-1))
}

export function hooksOf (fastify: FastifyInstance, name: string): unknown[] {
  return (fastify as unknown as Hidden<Record<string, unknown[]>>)[symbolOf(fastify, 'fastify.hooks')]?.[name] ?? []
}

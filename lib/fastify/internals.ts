// The one file that touches Fastify's private state. If a new version of Fastify changes that state, an
// optimisation that needs it is skipped. Where an app's access checks could depend on it, the start fails instead.
import type { FastifyInstance, FastifyRequest, onRequestHookHandler, preHandlerHookHandler } from 'fastify'
import { errors, messageOf } from '../base/errors.js'
import type { Branch } from '../template/template.js'

interface ParserEntry {
  fn: unknown
}

interface ParserTable {
  customParsers?: Map<string, ParserEntry>
  getParser? (contentType: string): ParserEntry | undefined
  existingParser? (contentType: string): boolean
}

interface RouteContext {
  contentTypeParser?: ParserTable
  preParsing?: object[] | null
  preValidation?: object[] | null
  preHandler?: object[] | null
}

/** An entry of Fastify's router. */
export interface ListedRoute extends Branch {
  constraints: Readonly<Record<string, unknown>>
}

interface RouterEntry extends Branch {
  opts: Partial<Pick<ListedRoute, 'constraints'>>
}

type BySymbol<Value> = Record<symbol, Value | undefined>

/** Fastify binds each hook, and a bound function keeps nothing of its original but the prototype. */
const OWN_HOOK = Object.create(Function.prototype) as object

let kRouteContext = Symbol('not looked up yet')

/** Marks one of the plugin's hooks, so that it can be told from the app's. */
export function ownHook<Hook extends object> (hook: Hook): Hook {
  return Object.setPrototypeOf(hook, OWN_HOOK) as Hook
}

function isOwn (hook: object | undefined): boolean {
  return hook !== undefined && Object.getPrototypeOf(hook) === OWN_HOOK
}

/** Where `owner` has no such symbol, it gives one that finds nothing. */
function symbolOf (owner: object, description: string): symbol {
  const symbols = Object.getOwnPropertySymbols(owner)
  return symbols.find((symbol) => symbol.description === description) ?? Symbol(description)
}

function stateOf<Value> (fastify: FastifyInstance, description: string): Value | undefined {
  return (fastify as unknown as BySymbol<Value>)[symbolOf(fastify, description)]
}

function unsupported (fastify: FastifyInstance, option = 'routes'): Error {
  return new errors.FST_RENDER_INVALID_CONFIG(
    `"${option}" does not work with Fastify ${fastify.version}, whose internals have changed. Update this plugin`
  )
}

/** The very options that Fastify made its router with. `initialConfig` shows others for some values, such as `null`. */
export function givenToRouter (scope: object): Record<string, unknown> | undefined {
  const options = stateOf<{ routerOptions?: Record<string, unknown> }>(scope as FastifyInstance, 'fastify.options')
  // Only the root has the symbol as its own.
  const parent = Object.getPrototypeOf(scope) as object | null
  return options?.routerOptions ?? (parent === null ? undefined : givenToRouter(parent))
}

/** The function of the scope's `*` parser. */
export function catchAllParser (fastify: FastifyInstance): unknown {
  return stateOf<ParserTable>(fastify, 'fastify.contentTypeParser')?.customParsers?.get('')?.fn
}

/** The object that all requests to one route share. */
export function contextOf (request: FastifyRequest): RouteContext | undefined {
  const hidden = request as unknown as BySymbol<RouteContext>
  return hidden[kRouteContext] ?? hidden[(kRouteContext = symbolOf(request, 'fastify.context'))]
}

/** Tells the content types that Fastify's own JSON parser reads on this request's route. */
export function stockJsonTest (request: FastifyRequest): (contentType: string) => boolean {
  const table = contextOf(request)?.contentTypeParser
  const isReplaced = table?.existingParser?.('application/json') !== false
  const stock = isReplaced ? undefined : table.customParsers?.get('application/json')
  return (contentType) => stock !== undefined && table?.getParser?.(contentType) === stock
}

/** Whether only the plugin's hooks run between the capture and the handler. */
export function hasOnlyOwnHooks (request: FastifyRequest): boolean {
  const { preParsing, preValidation, preHandler } = contextOf(request) ?? {}
  // A later preParsing hook could hand the parser a stream that is not the captured one.
  if (!isOwn(preParsing?.at(-1))) return false
  return [preValidation, preHandler].every((hooks) => hooks === null || hooks?.every(isOwn) === true)
}

/** Runs `hook` after every `preHandler` of this request's route. A scope's own hooks run before the route's. */
export function addLastPreHandler (request: FastifyRequest, hook: preHandlerHookHandler): void {
  const hooks = contextOf(request)?.preHandler
  if (!Array.isArray(hooks)) throw unsupported(request.server, 'stubs')
  if (!hooks.includes(hook)) hooks.push(hook)
}

function hooksOf (fastify: FastifyInstance, name: string, option?: string): object[] {
  const hooks = stateOf<Record<string, unknown>>(fastify, 'fastify.hooks')?.[name]
  if (!Array.isArray(hooks)) throw unsupported(fastify, option)
  return hooks as object[]
}

/** How many `onRoute` hooks the app has in this scope. */
export function countRouteHooks (fastify: FastifyInstance): number {
  return hooksOf(fastify, 'onRoute').filter((hook) => !isOwn(hook)).length
}

/** Like `addHook`, but the hook runs before those that the scope has inherited. */
export function addFirstHook (scope: FastifyInstance, hook: onRequestHookHandler, option?: string): void {
  hooksOf(scope, 'onRequest', option).unshift(hook)
}

/**
 * Gives `parent` with the prefix, the parsers and the hooks of its child scope. Routes cannot be
 * declared on the child itself, which misses the request and reply decorators that `parent` gains later.
 */
export function withRoutingOf (child: FastifyInstance, parent: FastifyInstance): FastifyInstance {
  const scope = Object.create(parent) as FastifyInstance
  for (const description of ['fastify.routePrefix', 'fastify.contentTypeParser', 'fastify.hooks']) {
    const state = stateOf(child, description)
    if (state === undefined) throw unsupported(parent)
    Object.assign(scope, { [symbolOf(child, description)]: state })
  }
  return scope
}

/** Gives a scope from `withRoutingOf` with another prefix. */
export function withPrefix (scope: FastifyInstance, prefix: string): FastifyInstance {
  return Object.assign(Object.create(scope) as FastifyInstance, { [symbolOf(scope, 'fastify.routePrefix')]: prefix })
}

/**
 * Every route of the server, also those that came before the plugin, which no `onRoute` hook of its own could see.
 * Fastify shows them only to `printRoutes`, which passes each to the `buildPrettyMeta` of its options.
 */
export function listRoutes (fastify: FastifyInstance, methods: readonly string[]): ListedRoute[] {
  const routes: ListedRoute[] = []
  const taken = new Map<RouterEntry, RouterEntry['opts']>()
  function collect (entry: RouterEntry): object {
    const { method, path, pattern, opts } = entry
    routes.push({ method, path, pattern, constraints: opts.constraints ?? {} })
    // The router goes on to print the constraints as JSON, which throws for a BigInt or a cycle.
    taken.set(entry, opts)
    entry.opts = {}
    return {}
  }

  for (const method of methods) {
    const options = { method, includeMeta: true }
    // The router would put its own function there.
    Object.defineProperty(options, 'buildPrettyMeta', { get: () => collect, set () {} })
    try {
      const hasRoutes = fastify.printRoutes(options).includes(`(${method})`)
      if (hasRoutes && taken.size === 0) throw unsupported(fastify)
    } finally {
      for (const [entry, opts] of taken) entry.opts = opts
      taken.clear()
    }
  }
  return routes
}

/**
 * Whether the app has replaced the router's `host` or `version` constraint strategy. Fastify has no way to ask, so
 * this adds one more strategy of that name and reads the refusal, which has no code. An unknown message counts
 * as a yes. That is the safe answer, since the app's routes then win over those of templates.
 */
export function isStrategyReplaced (fastify: FastifyInstance, name: string): boolean {
  if (!fastify.hasConstraintStrategy(name)) return false
  try {
    fastify.addConstraintStrategy({ name, storage: () => new Map() as never, deriveConstraint: () => '' })
  } catch (refusal) {
    return !messageOf(refusal).includes(`a route with ${name} constraint`)
  }
  throw unsupported(fastify)
}

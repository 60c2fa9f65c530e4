import { maxHeaderSize } from 'node:http'
import type { FastifyInstance } from 'fastify'
import type { ParserOptions, PluginOptions } from '../../types/index.js'
import type { Config, Routing } from '../base/config.js'
import { errors } from '../base/errors.js'
import {
  assertKnown, checkOptions, each, integerFrom, isBoolean, isFunction, isRecord, oneOf, validator, withDefaults,
  type Validator
} from '../base/validators.js'
import { TEMPLATE_VALIDATORS, toConfig } from '../engine/options.js'
import { withSlash } from '../store/routes/route-syntax.js'
import { givenToRouter } from './internals.js'

export interface PluginConfig extends Config {
  parsers: Required<ParserOptions>
  currentRequest: boolean
  locals: PluginOptions['locals']
  /** `undefined` if there is no journal. */
  journalSize: number | undefined
  stubs: boolean
}

const PARSERS: PluginConfig['parsers'] = {
  form: true, multipart: true, xml: true, json: true, text: true, other: false
}

const JOURNAL_SIZE = 1000

const isSwitchOrSize = validator('true, false or { size }', (value) => typeof value === 'boolean')
const hasSize = each(['size'], integerFrom(1))
const isJournal: Validator = (value, path) => isRecord(value) ? hasSize(value, path) : isSwitchOrSize(value, path)

const { limits, ...SHARED_VALIDATORS } = TEMPLATE_VALIDATORS

export const VALIDATORS: Readonly<Record<keyof PluginOptions, Validator>> = {
  ...SHARED_VALIDATORS,
  parsers: each(Object.keys(PARSERS), isBoolean),
  currentRequest: isBoolean,
  routes: oneOf([false, true, 'fixed']),
  locals: isFunction,
  debug: isBoolean,
  journal: isJournal,
  stubs: isBoolean,
  limits
}

/** What the options need of the scope that registers the plugin. The command line has none. */
type FastifySettings = Pick<FastifyInstance, 'initialConfig' | 'prefix' | 'supportedMethods'>
type RegisterOptions = PluginOptions & { prefix?: string, logLevel?: unknown, logSerializers?: unknown }

/** The commands take a path parameter of any length that Node takes, so that a long token matches. */
export const COMMAND_ROUTER_OPTIONS = { maxParamLength: maxHeaderSize }

const NO_SERVER: FastifySettings = {
  initialConfig: { routerOptions: COMMAND_ROUTER_OPTIONS },
  prefix: '',
  supportedMethods: ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'TRACE', 'QUERY']
}

const ROUTER_DEFAULTS = {
  caseSensitive: true,
  ignoreTrailingSlash: false,
  ignoreDuplicateSlashes: false,
  maxParamLength: 100,
  allowUnsafeRegex: false,
  useSemicolonDelimiter: false
}

const AUTOLOAD_HINT = 'If @fastify/autoload passes it, ' +
  'register the plugin with its own options in a file of yours: ' +
  'export default fp(async (app) => { await app.register(parserPlugin, { … }) })'

const ROUTES_NEED_WATCH = '"routes" must know a new file before any render, ' +
  'so set "watch" to true or \'poll\', not \'render\''

/** `hint` follows the error's message. */
export function assertKnownOptions (given: RegisterOptions, hint: string): void {
  assertKnown('', ownOptions(given), VALIDATORS, hint)
}

/** Leaves out the three that belong to `register`. */
function ownOptions ({ prefix, logLevel, logSerializers, ...options }: RegisterOptions): PluginOptions {
  return options
}

export function resolveOptions (given: RegisterOptions, server = NO_SERVER): PluginConfig {
  const options = ownOptions(given)
  assertKnownOptions(options, AUTOLOAD_HINT)
  checkOptions('', options, VALIDATORS)
  const hasRoutes = Boolean(options.routes)
  if (hasRoutes && options.watch === 'render') throw new errors.FST_RENDER_INVALID_CONFIG(ROUTES_NEED_WATCH)

  const routerOptions = routerOptionsOf(server)
  return {
    ...toConfig({ ...options, bodyLimit: server.initialConfig.bodyLimit }),
    routerOptions,
    semicolonStartsQuery: routerOptions.useSemicolonDelimiter === true,
    routing: hasRoutes ? routingOf(given, server) : undefined,
    parsers: withDefaults(PARSERS, options.parsers),
    currentRequest: options.currentRequest ?? true,
    journalSize: journalSizeOf(options),
    stubs: options.stubs === true,
    debug: options.debug,
    locals: options.locals
  }
}

function routingOf ({ routes, prefix }: RegisterOptions, server: FastifySettings): Routing {
  const { exposeHeadRoutes } = server.initialConfig as { exposeHeadRoutes?: boolean }
  return {
    methods: server.supportedMethods,
    prefix: prefix ? withSlash(server.prefix) + prefix.replace(/^\//, '') : server.prefix,
    isFixed: routes === 'fixed',
    exposesHead: exposeHeadRoutes !== false,
    routerOptions: routerOptionsOf(server)
  }
}

function journalSizeOf ({ journal = false }: PluginOptions): number | undefined {
  if (journal === false) return undefined
  return journal === true ? JOURNAL_SIZE : journal.size ?? JOURNAL_SIZE
}

/** Fastify takes these at the top level too. Where `initialConfig` has `routerOptions`, it has merged both there. */
function routerOptionsOf (server: FastifySettings): Record<string, unknown> {
  const { initialConfig } = server
  const given = givenToRouter(server) ?? (initialConfig.routerOptions ?? initialConfig) as Record<string, unknown>
  return Object.fromEntries(Object.entries(ROUTER_DEFAULTS).map(([name, usual]) => [name, given[name] ?? usual]))
}

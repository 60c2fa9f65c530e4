import type { Format, Helpers, LanguageOptions, Limits, Loader, Root, TemplateOptions } from '../../types/core.js'

/** How a body is read. */
export interface ReadConfig {
  limits: Required<Limits>
  exactNumbers: boolean
  /** The limit for a message that is passed in. A request to a route has that route's limit. */
  bodyLimit: number
  /** Fastify's `useSemicolonDelimiter`. */
  semicolonStartsQuery?: boolean
}

/** How the routes of templates are matched. */
export interface Routing {
  methods: readonly string[]
  /** The whole prefix of the routes, with those of the enclosing plugins. It may be empty. */
  prefix: string
  /** Whether a route that appears after the start must wait for the next one. */
  isFixed: boolean
  /** Fastify's `exposeHeadRoutes`. */
  exposesHead: boolean
  /** For find-my-way. */
  routerOptions: Readonly<Record<string, unknown>>
}

/** The options, checked and with their defaults, so that the request path only reads. */
export interface Config extends ReadConfig {
  templates: Readonly<Record<string, string>>
  root: Root | undefined
  loaders: readonly Loader[]
  watch: NonNullable<TemplateOptions<never>['watch']>
  maxCacheSize: number
  helpers: Helpers
  defaultFormat: Format
  layouts: readonly string[]
  i18n: LanguageOptions<never> | undefined
  transform: NonNullable<TemplateOptions<never>['transform']>
  checkJson: boolean
  escapeDirectives: boolean
  /** Under `strict: true` and `strict: 'all'`. */
  strict: boolean
  /** Under `strict: 'all'`, where a warning counts as an error. */
  strictAll: boolean
  /** Whether a template whose latest edit was refused fails with that fault. */
  debug?: boolean
  /** Those of Fastify's router, where there is a server. */
  routerOptions?: Routing['routerOptions']
  /** Set where templates answer routes. */
  routing?: Routing
}

import type { FastifyReply, FastifyRequest } from 'fastify'
import type { JournalOptions } from './journal.js'
import type { Awaitable } from './loader.js'
import type { LanguageOptions, TemplateOptions } from './options.js'

export type I18nOptions = LanguageOptions<FastifyRequest>

/** The body parsers that the plugin adds where the app has none. */
export interface ParserOptions {
  /**
   * `application/x-www-form-urlencoded`
   *
   * @default true
   */
  form?: boolean
  /**
   * `multipart/form-data` and `multipart/related`
   *
   * @default true
   */
  multipart?: boolean
  /**
   * `text/xml`, `application/xml` and `+xml`
   *
   * @default true
   */
  xml?: boolean
  /**
   * `+json`, and `application/json` in a declared charset that Fastify cannot read, such as UTF-16
   *
   * @default true
   */
  json?: boolean
  /**
   * Any other `text/*`
   *
   * @default true
   */
  text?: boolean
  /**
   * Everything else, as a Buffer
   *
   * @default false
   */
  other?: boolean
}

export interface PluginOptions extends TemplateOptions<FastifyRequest> {
  /** Which body parsers the plugin adds. */
  parsers?: ParserOptions
  /**
   * Lets `fastify.renderRequest` find the running request. It uses
   * AsyncLocalStorage, which before Node 24 slows every promise in the process.
   *
   * @default true
   */
  currentRequest?: boolean
  /**
   * Lets a template answer the `route` in its front matter, with no handler. With `'fixed'`, a route that
   * appears after the start waits for the next one, so that every `onRoute` guard has seen every route.
   *
   * @default false
   * @example
   * // ---
   * // route: GET /users/:id
   * // ---
   * // {"id": <%= request.params.id %>}
   */
  routes?: boolean | 'fixed'
  /**
   * Gives data for every `reply.renderRequest`, such as the user or a CSRF token. The call's own `data` wins over it.
   *
   * @example (request, reply) => ({ user: request.user, nonce: reply.cspNonce })
   */
  locals?: (request: FastifyRequest, reply: FastifyReply) => Awaitable<object | null | undefined>
  /**
   * For development. A template's fault is answered with its file, line and source: a page for a browser, else JSON.
   * A template whose latest edit was refused answers with that fault, and not with its last good version.
   *
   * @default false
   * @example process.env.NODE_ENV === 'development'
   */
  debug?: boolean
  /**
   * Keeps the latest requests of this scope in `fastify.journal`, with their headers and bodies.
   *
   * @default false
   * @example { size: 50 }
   */
  journal?: boolean | JournalOptions
  /**
   * For tests. Adds `fastify.stubs`, whose answers take the place of this scope's routes.
   *
   * @default false
   */
  stubs?: boolean
}

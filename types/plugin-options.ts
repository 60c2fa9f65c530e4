import type { FastifyRequest } from 'fastify'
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
   * `multipart/form-data`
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
}

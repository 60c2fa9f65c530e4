import type { Format, Helpers, LanguageOptions, Limits, Loader, Root, TemplateOptions } from '../../types/core.js'

/** How a body is read. */
export interface ReadConfig {
  limits: Required<Limits>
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
  /** What `parseXml` lets entities expand to. */
  bodyLimit: number
  strict: boolean
}

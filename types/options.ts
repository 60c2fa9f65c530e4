import type { Awaitable, Loader, Root } from './loader.js'

/** An output format. It decides the escaping and the Content-Type. */
export type Format = 'html' | 'json' | 'xml' | 'txt' | 'md' | 'csv' | 'js' | 'css' | 'urlencoded'

/** Functions and values that templates use by bare name. */
export type Helpers = Readonly<Record<string, unknown>>

/** Messages by key. Nested keys are joined with dots. */
export interface Messages {
  readonly [key: string]: string | Messages
}

/** `Request` is what `locale` is called with. */
export interface LanguageOptions<Request> {
  /** Folders of YAML and JSON files whose top-level keys are locales. */
  root?: Root
  /**
   * Messages by locale. They win over those from files.
   *
   * @example { en: { greeting: 'Hello %{name}' } }
   */
  translations?: Readonly<Record<string, Messages>>
  /** The locale for a request that asks for none we have, and for missing keys. */
  defaultLocale: string
  /**
   * Picks a request's locale. With no result, Accept-Language decides.
   *
   * @example (request) => request.cookies.lang
   */
  locale?: (request: Request) => string | null | undefined
  /**
   * The request headers that `locale` reads. They are added to `Vary`, so that a shared cache keeps users apart.
   *
   * @default ['Cookie'] if `locale` is set
   */
  vary?: readonly string[]
}

export interface Limits {
  /**
   * How deep a JSON or XML body, or a bracketed name, may nest.
   *
   * @default 256
   */
  depth?: number
  /**
   * How many fields a form or query, or parts a multipart body, may have.
   *
   * @default 10000
   */
  fields?: number
  /**
   * The size of one output in bytes.
   *
   * @default 67108864 (64 MiB)
   */
  outputBytes?: number
  /**
   * How many nodes the DOM for an XPath query may have. A query that needs more gives 413 before the DOM is built.
   *
   * @default 1000000
   */
  xpathNodes?: number
  /**
   * How many steps one XPath query may take on a small document. A larger document is allowed more.
   *
   * @default 2000000
   */
  xpathSteps?: number
}

/** The options that the plugin and a renderer have in common. */
export interface TemplateOptions<Request> {
  /**
   * Templates held in memory, by name.
   *
   * @example { greeting: 'Hello <%= query("name") %>!' }
   */
  templates?: Readonly<Record<string, string>>
  /**
   * Folders of templates. Short for `loader: fileLoader({ root })`.
   *
   * @example new URL('./templates', import.meta.url)
   */
  root?: Root
  /** More sources of templates. The first to have a name wins. */
  loader?: Loader | readonly Loader[]
  /**
   * Reloads changed templates and translations. `true` follows file events,
   * `'poll'` is for mounts that have none, and `'render'` checks before each render.
   *
   * @default false
   */
  watch?: boolean | 'poll' | 'render'
  /**
   * How many compiled templates are kept. `0` is unlimited. An evicted template
   * is compiled again at its next use.
   *
   * @default 1000
   */
  maxCacheSize?: number
  /**
   * Added to every template's scope. They may replace built-in helpers.
   *
   * @example { euros: (cents: number) => (cents / 100).toFixed(2) }
   */
  helpers?: Helpers
  /**
   * The format of a template for which nothing else names one.
   *
   * @default 'txt'
   */
  defaultFormat?: Format
  /**
   * The layouts around every `html` reply, innermost first.
   *
   * @default []
   */
  layouts?: readonly string[]
  /** Translations for the `T` helper. */
  i18n?: LanguageOptions<Request>
  /**
   * Runs once on the finished output of a format.
   *
   * @example { html: (output) => juice(output) }
   */
  transform?: Readonly<Partial<Record<Format, (output: string) => Awaitable<string>>>>
  /**
   * Makes a `json` output that does not parse an error.
   *
   * @default true
   */
  checkJson?: boolean
  /**
   * Escapes values in the attributes of htmx, Alpine and Vue as in HTML's own. In `hx-get` and its kin a value is
   * escaped as in `href`, and outside quotes in a script attribute it is JSON, as in `onclick`.
   *
   * @default false
   * @example '<button hx-delete="/notes/<%= it.id %>" x-data="{ note: <%= it.note %> }">'
   */
  escapeDirectives?: boolean
  /**
   * `true` refuses a template that has an error among its findings, and fails a render that prints `undefined`
   * or `NaN`. `'all'` also refuses one that has a warning, and fails a render that gives a helper a missing value.
   *
   * @default false
   */
  strict?: boolean | 'all'
  /**
   * Keeps a JSON number that a double would not write back as it was sent, such as `10.50`.
   * It becomes a `Number` object that prints as sent.
   *
   * @default false
   */
  exactNumbers?: boolean
  /** Bounds on what a request can make the server do. */
  limits?: Limits
}

/** Where warnings and failed reloads are reported. A pino logger fits, and so does `console`. */
export interface Logger {
  warn (details: object, message: string): void
  error (details: object, message: string): void
}

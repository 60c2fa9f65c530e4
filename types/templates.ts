import type { Format } from './options.js'

export interface TemplateInfo {
  /** The full name, with its format if it has one. */
  name: string
  /** From the name or the front matter, else `defaultFormat`. */
  format: Format
  /** The SHA-256 of the source, in hex. */
  hash: string
  /** The file, for a template that comes from one. */
  path: string | undefined
  lastModified: Date
  /** The front matter. */
  meta: Readonly<Record<string, unknown>>
  /** The partials and layouts that it names with a string literal. */
  dependencies: string[]
}

/** A mistake that can be seen without a request. */
export interface Finding<Severity = 'error' | 'warning'> {
  template: string
  /** The file, for a template that comes from one. */
  path: string | undefined
  /** Lines and columns count from 1. */
  line: number
  column: number
  endLine: number
  /** The column after the last character. */
  endColumn: number
  message: string
  /** The name of the rule, such as `unknown-name`. A template turns it off with `allow`. */
  rule: string
  /** `strict: true` refuses a template for an error, and `strict: 'all'` also for a warning. A note never does. */
  severity: Severity
}

export interface CacheStats {
  /** Compiled templates held now. */
  size: number
  /** `0` is unlimited. */
  maxSize: number
  hits: number
  misses: number
  evictions: number
  compiles: number
}

export interface UpdateResult {
  /** Whether the source differs from the one that served before. */
  changed: boolean
  hash: string
}

/** The templates of one registration of the plugin. */
export interface Templates {
  /**
   * Adds or replaces a template. A source that does not compile, or has a finding that `strict` refuses,
   * is rejected, and the old one stays.
   *
   * @example await fastify.templates.update('greeting', 'Hi <%= query("name") %>')
   */
  update (name: string, source: string): Promise<UpdateResult>
  /** Takes an update back, so that what lay under it shows again. Tells whether there was one. */
  remove (name: string): Promise<boolean>
  has (name: string): boolean
  /**
   * The full names, sorted.
   *
   * @example fastify.templates.list('mail/**')
   */
  list (glob?: string): string[]
  /** `undefined` if no template has this name. */
  info (name: string): TemplateInfo | undefined
  /**
   * The findings in the templates that serve, by name and line.
   *
   * @example assert.deepEqual(fastify.templates.check(), [])
   */
  check (): Finding[]
  /** With `notes: true`, the list has the notes too. */
  check (options: { notes?: boolean }): Array<Finding<'error' | 'warning' | 'note'>>
  stats (): CacheStats
  /** Drops the compiled functions. The sources stay, and the counters run on. */
  clearCache (): void
}

import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Message } from './message.js'
import type { Format, Helpers } from './options.js'

/** The options of one render. */
export interface RenderOptions {
  /** Picks among the formats of a name, or gives one to a template that has none. */
  format?: Format
  /** The layouts for this call, innermost first. `[]` turns the plugin's `layouts` off. */
  layouts?: readonly string[]
  /**
   * Answers with only the part that `fragment(name, …)` has marked, and with no layout.
   *
   * @example reply.renderRequest('notes', { notes }, { fragment: request.headers['hx-request'] ? 'rows' : undefined })
   */
  fragment?: string
  /** The locale for `T`, `formatDate` and `formatNumber`. */
  locale?: string
  /** Added to the scope for this call only. */
  helpers?: Helpers
}

interface OutputTypes {
  string: string
  buffer: Buffer
  int: number
  bigint: bigint
  number: number
  boolean: boolean
  json: unknown
}

/** A type to convert the output to, or a Standard Schema that checks it as JSON. */
export type OutputType = keyof OutputTypes | StandardSchemaV1

/** The value that an {@link OutputType} gives. */
export type Output<As extends OutputType> = As extends StandardSchemaV1
  ? StandardSchemaV1.InferOutput<As>
  : As extends keyof OutputTypes ? OutputTypes[As] : never

export interface OutputOptions<As extends OutputType = OutputType> extends RenderOptions {
  /**
   * Converts the output. What does not convert exactly is an error.
   *
   * @default 'string'
   * @example await request.renderRequest('quantity', {}, { as: 'int' })
   */
  as?: As
}

export interface FormatsOptions<Needed extends Format = Format> extends Omit<RenderOptions, 'format' | 'fragment'> {
  /**
   * The formats that must exist.
   *
   * @default []
   * @example ['html']
   */
  required?: readonly Needed[]
}

/** The output of each format of one name. */
export type Formats<Needed extends Format = never> = Record<Needed, string> & Partial<Record<Format, string>>

export interface RequestOption {
  /**
   * The message to render over.
   *
   * @default the request being handled, if there is one
   * @example { method: 'POST', url: '/push?dry=1', body: { ref: 'main' } }
   */
  request?: Message
}

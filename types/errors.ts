import type { StandardSchemaV1 } from '@standard-schema/spec'

/** The details that an error may carry. They are for your logs: Fastify sends only the message to the client. */
export interface ErrorFields {
  /** The name of the template at fault, also when that is a partial. */
  template?: string
  /** The line in that template, or in a malformed XML body. */
  line?: number
  /** The column on that line, counted from 1. */
  column?: number
  /** Where the code at fault ends. If that is not known, these repeat `line` and `column`. */
  endLine?: number
  endColumn?: number
  /** The template's source around `line`. */
  excerpt?: string
  /** Where `line` is long: how many of its characters come before the excerpt's first. */
  excerptOffset?: number
  /** The templates that led to a partial or a layout at fault, the nearest first. A layout's page has no line. */
  includedBy?: Array<{ template: string, line?: number }>
  /** The message without the template and the line that it begins with. */
  reason?: string
  /** The rule whose finding made `strict` refuse the template. */
  rule?: string
  /** That rule's severity. Only `strict: 'all'` refuses a template for a warning. */
  severity?: 'error' | 'warning'
  /** What was thrown. */
  cause?: unknown
  /** The file, for a fault at load. */
  path?: string
  /** Every fault, where several stop a start or an update. */
  errors?: readonly Error[]
  /** Where a JSON output breaks. */
  position?: number
  /** The start of an output that `as` could not convert. */
  output?: string
  /** What a schema found wrong with the output. */
  issues?: readonly StandardSchemaV1.Issue[]
}

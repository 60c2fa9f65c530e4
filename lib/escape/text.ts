import { stringifyJson } from '../json.js'

/** Markup that the template's author vouches for. `html` writes it as it is. */
export class SafeHtml {
  constructor (readonly html: string) {}

  toString (): string { return this.html }
  toJSON (): string { return this.html }
}

/** How a value prints, before any escaping. */
export function toText (value: unknown): string {
  if (typeof value === 'string') return value
  if (value === null || value === undefined) return ''
  if (typeof value !== 'object' && typeof value !== 'function') return String(value)

  assertPrintable(value)
  if (value instanceof Date) return value.toISOString()
  const json = stringifyJson(value)
  // An object whose JSON is a string, such as a URL, prints without the quotes.
  return json[0] === '"' ? JSON.parse(json) as string : json === 'null' ? '' : json
}

/** A value as a whole JSON text. */
export function toJsonText (value: unknown): string {
  assertPrintable(value)
  return stringifyJson(value)
}

function assertPrintable (value: unknown): void {
  if (typeof value === 'function') throw new TypeError('a function cannot be printed: call it, or write "it." before a name from the data')
  if (value instanceof Promise) {
    // Nobody else will await it, and an unhandled rejection ends the process.
    value.catch(() => {})
    throw new TypeError('a promise cannot be printed: write "await" before it')
  }
}

import type { Format } from '../../../types/core.js'
import { isStatus } from '../../base/validators.js'
import { FORMATS, formatOfType, impliedFormat, isFormat } from '../../base/formats.js'
import { yaml } from '../../base/libraries.js'
import { isContentType, withCharset } from '../../data/content-type.js'
import { SourceFault } from '../faults.js'
import { SourceText, type Range } from '../source-text.js'

interface FrontMatter {
  meta: Readonly<Record<string, unknown>>
  format: Format | undefined
  type: string | undefined
  status: number | undefined
  /** The line of the source on which the body begins. */
  firstLine: number
}

/** The keys that have an effect, each with a sentence for the editor. */
export const FRONT_MATTER_KEYS: ReadonlyMap<string, string> = new Map([
  ['route', 'The method and the path that it answers, such as GET /users/:id.'],
  ['status', 'The status of its answer.'],
  ['type', 'The Content-Type of its answer.'],
  ['format', 'How it escapes its values, if its name does not say.'],
  ['expects', 'Samples or types of what it reads, to check and complete their fields.'],
  ['allow', 'The rules that are off in this file.']
])

const FENCED = /^---[ \t]*\n((?:[^\n]*\n)*?)---[ \t]*(?:\n|$)/
const KEY = /^(["']?)(.*?)["']?\s*:/
const NO_META = Object.freeze({})

/** Where a top-level key of the front matter is written. */
export function rangeOfKey (source: string, key: string): Range {
  const text = new SourceText(source)
  const lines = FENCED.exec(text.text)?.[0].split('\n') ?? []
  for (const [index, line] of lines.entries()) {
    const [, quote, written] = KEY.exec(line) ?? []
    if (written !== key) continue
    const start = text.startOfLine(index + 1) + quote.length
    return text.range(start, start + key.length)
  }
  return text.rangeOfLine(1)
}

export function readFrontMatter (source: string): FrontMatter {
  const text = new SourceText(source)
  const fenced = FENCED.exec(text.text)
  const meta = fenced === null ? undefined : parseMeta(fenced[1], text)
  if (fenced === null || meta === undefined) {
    return { meta: NO_META, format: undefined, type: undefined, status: undefined, firstLine: 1 }
  }

  function read<Value> (key: string, isValid: (value: unknown) => value is Value, expected: string): Value | undefined {
    const value = meta?.[key]
    if (value === undefined || isValid(value)) return value
    throw new SourceFault(`"${key}" in the front matter must be ${expected}`, rangeOfKey(source, key))
  }
  const type = read('type', isContentType, 'a Content-Type, such as application/atom+xml')
  const format = read('format', isFormat, `one of ${FORMATS.join(', ')}`)
  return {
    meta: deepFreeze(meta),
    format: format ?? (type === undefined ? undefined : impliedFormat(formatOfType(type))),
    type: type === undefined ? undefined : withCharset(type),
    status: read('status', isStatus, 'an integer from 200 to 599'),
    firstLine: fenced[0].split('\n').length
  }
}

/** `undefined` where the fences hold tags or no mapping. They are then output: a YAML stream, or Markdown's rules. */
function parseMeta (text: string, source: SourceText): Record<string, unknown> | undefined {
  if (text.includes('<%')) return undefined
  const document = yaml().parseDocument(text, { prettyErrors: false, intAsBigInt: true })
  if (document.contents !== null && !yaml().isMap(document.contents)) return undefined

  const [cause] = document.errors
  if (cause !== undefined) {
    const [start, end] = cause.pos.map((offset) => source.startOfLine(2) + offset)
    // A TypeScript type such as `{ tags: string[] }` gives this.
    const hint = cause.code === 'UNEXPECTED_TOKEN' ? '. If the value is text or a type, put it in quotes' : ''
    throw new SourceFault(`the front matter is not valid YAML: ${cause.message}${hint}`, source.range(start, end), { cause })
  }
  try {
    return (document.toJS({ reviver: toSafeNumber }) ?? {}) as Record<string, unknown>
  } catch (cause) {
    const message = `the front matter is not valid YAML: ${(cause as Error).message}`
    throw new SourceFault(message, source.rangeOfLine(2), { cause })
  }
}

/** Only an integer that a double would round stays a bigint. */
function toSafeNumber (_key: unknown, value: unknown): unknown {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value
}

// Every request shares it.
function deepFreeze<Value> (value: Value): Value {
  if (typeof value === 'object' && value !== null && !Object.isFrozen(value) && !ArrayBuffer.isView(value)) {
    Object.values(Object.freeze(value)).forEach(deepFreeze)
  }
  return value
}

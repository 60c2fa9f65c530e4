import type { Format } from '../../../types/core.js'
import { isStatus } from '../../base/validators.js'
import { FORMATS, formatOfType, impliedFormat, isFormat } from '../../base/formats.js'
import { yaml } from '../../base/libraries.js'
import { isContentType, withCharset } from '../../data/content-type.js'
import { SourceFault } from '../faults.js'

interface FrontMatter {
  meta: Readonly<Record<string, unknown>>
  format: Format | undefined
  type: string | undefined
  status: number | undefined
  /** The line of the source on which the body begins. */
  firstLine: number
}

const FENCED = /^---[ \t]*\n((?:[^\n]*\n)*?)---[ \t]*(?:\n|$)/
const KEY = /^["']?(.*?)["']?\s*:/
const NO_META = Object.freeze({})

/** The source after any front matter, with LF for every line ending. */
export function withoutFrontMatter (source: string, firstLine: number): string {
  const text = normalize(source)
  return firstLine === 1 ? text : text.replace(FENCED, '')
}

function normalize (source: string): string {
  return source.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n')
}

/** The line of a top-level key of the front matter. */
export function lineOfKey (source: string, key: string): number {
  const lines = FENCED.exec(normalize(source))?.[0].split('\n') ?? []
  const index = lines.findIndex((line) => KEY.exec(line)?.[1] === key)
  return index === -1 ? 1 : index + 1
}

export function readFrontMatter (source: string): FrontMatter {
  const fenced = FENCED.exec(normalize(source))
  const meta = fenced === null ? undefined : parseMeta(fenced[1])
  if (fenced === null || meta === undefined) {
    return { meta: NO_META, format: undefined, type: undefined, status: undefined, firstLine: 1 }
  }

  function read<Value> (key: string, isValid: (value: unknown) => value is Value, expected: string): Value | undefined {
    const value = meta?.[key]
    if (value === undefined || isValid(value)) return value
    throw new SourceFault(`"${key}" in the front matter must be ${expected}`, lineOfKey(source, key))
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
function parseMeta (text: string): Record<string, unknown> | undefined {
  if (text.includes('<%')) return undefined
  const document = yaml().parseDocument(text, { prettyErrors: false, intAsBigInt: true })
  if (document.contents !== null && !yaml().isMap(document.contents)) return undefined

  const [cause] = document.errors
  if (cause !== undefined) {
    const line = text.slice(0, cause.pos[0]).split('\n').length + 1
    // A TypeScript type such as `{ tags: string[] }` gives this.
    const hint = cause.code === 'UNEXPECTED_TOKEN' ? '. If the value is text or a type, put it in quotes' : ''
    throw new SourceFault(`the front matter is not valid YAML: ${cause.message}${hint}`, line, { cause })
  }
  try {
    return (document.toJS({ reviver: toSafeNumber }) ?? {}) as Record<string, unknown>
  } catch (cause) {
    throw new SourceFault(`the front matter is not valid YAML: ${(cause as Error).message}`, 2, { cause })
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

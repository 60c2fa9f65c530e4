import type { Format } from '../../../types/core.js'
import { ESCAPED_FOR, formatOfType, isFormat } from '../../base/formats.js'
import { nearest } from '../../base/nearest.js'
import { isStatus } from '../../base/option-rules.js'
import { isContentType } from '../../data/content-type.js'
import type { Remark } from '../faults.js'
import { lineOfKey } from '../front-matter.js'
import type { Template } from '../template.js'

/** The keys that take effect. Only a value that would fit one makes a near key a slip: `state: open` is none. */
const FITS: Readonly<Record<string, (value: unknown) => boolean>> = {
  status: isStatus,
  type: isContentType,
  format: isFormat,
  route: (value) => /^[a-z]+\s+\//i.test(String([value].flat()[0]))
}
const SYNONYMS: Readonly<Record<string, string>> = { statuscode: 'status', contenttype: 'type' }

export function misspeltKeys ({ meta, source, firstLine }: Template): Remark[] {
  const code = firstLine === 1 ? '' : source.split(/\r\n?|\n/).slice(firstLine - 1).join('\n')
  return Object.entries(meta).flatMap(([key, value]) => {
    const plain = key.toLowerCase().replace(/[-_]/g, '')
    const meant = Object.hasOwn(SYNONYMS, plain) ? SYNONYMS[plain] : nearest(key, Object.keys(FITS), 2)
    const isRead = /\bmeta\b/.test(code) && code.includes(key)
    if (meant === undefined || Object.hasOwn(FITS, key) || Object.hasOwn(meta, meant) || !FITS[meant](value) || isRead) return []
    return { line: lineOfKey(source, key), message: `"${key}" in the front matter has no effect. Did you mean "${meant}"?` }
  })
}

export function unescapedType ({ type, source }: Template, format: Format): Remark[] {
  const readAs = type === undefined ? undefined : formatOfType(type)
  // Any output is safe as plain text, and so is one with no values.
  if (readAs === undefined || readAs === 'txt' || readAs === 'md' || (ESCAPED_FOR[readAs] ?? [readAs]).includes(format)) return []
  if (ESCAPED_FOR[readAs] === undefined && !source.includes('<%=')) return []
  return [{
    line: lineOfKey(source, 'type'),
    message: `the format ${format} does not escape values for the type "${type?.split(';', 1)[0]}". Give the template the format ${readAs}`
  }]
}

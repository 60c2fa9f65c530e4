import type { Format } from '../../../types/core.js'
import { cssStart } from './css.js'
import { CsvWriter } from './csv.js'
import { htmlStart, htmlStartWithDirectives } from './html/index.js'
import { jsStart } from './js.js'
import { jsonStart } from './json.js'
import type { EscapingContext } from './escaping-context.js'
import { plainStart } from './plain.js'
import { UrlencodedWriter } from './urlencoded.js'
import { Writer } from './writer.js'
import { xmlStart } from './xml.js'

/** Where an output of this format begins. */
export function startOf (format: Format, escapeDirectives: boolean): EscapingContext {
  switch (format) {
    case 'html': return escapeDirectives ? htmlStartWithDirectives : htmlStart
    case 'json': return jsonStart
    case 'xml': return xmlStart
    case 'js': return jsStart
    case 'css': return cssStart
    default: return plainStart
  }
}

export function createWriter (format: Format, maxBytes: number, escapeDirectives: boolean): Writer {
  if (format === 'urlencoded') return new UrlencodedWriter(maxBytes)
  if (format === 'csv') return new CsvWriter(maxBytes)
  return new Writer(format, startOf(format, escapeDirectives), maxBytes)
}

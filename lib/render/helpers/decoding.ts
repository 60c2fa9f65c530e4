// Helpers that read a value out of text or bytes. What they read is nearly always the client's, so a fault is a 400.
import type { ReadConfig } from '../../base/config.js'
import { errors, messageOf } from '../../base/errors.js'
import { asBuffer, decode, decodeDocument } from '../../data/charset.js'
import { parseJson } from '../../data/json.js'
import { toText } from '../../template/escape/value-text.js'
import { checkedHelpers, misuse } from './declare.js'
import { decimalOf, isMissing, trimmedText } from './format-arguments.js'

const BASE64 = /^[\w+/-]*={0,2}$/
const PARSES = { from: ['text'], mayRefuse: true, effect: 'validation' } as const

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- `check` reads the inferred type
export function decodingHelpers ({ limits, exactNumbers }: ReadConfig) {
  function readJson (text: string, problem: string): unknown {
    try {
      return parseJson(text, limits.depth, exactNumbers)
    } catch (cause) {
      throw new errors.FST_RENDER_INVALID_BODY(`${problem}: ${messageOf(cause)}`, { cause })
    }
  }

  return checkedHelpers({
    'parseJson(text)': {
      help: 'Reads JSON from text or bytes, and keeps large integers exact.',
      ...PARSES,
      gives: 'data',
      run (value) {
        const subject = 'The text given to parseJson'
        const text = value instanceof Uint8Array ? decodeDocument(asBuffer(value), undefined, subject) : toText(value)
        return text === '' ? undefined : readJson(text, `${subject} is not valid JSON`)
      }
    },
    'parseNumber(text)': {
      help: 'Reads a decimal number, and refuses any other text.',
      ...PARSES,
      gives: 'number',
      run (value) {
        if (trimmedText(value) === '') return undefined
        const subject = 'The text given to parseNumber'
        const decimal = decimalOf(value)
        if (decimal === undefined) throw new errors.FST_RENDER_INVALID_BODY(`${subject} is not a number`)
        return readJson(toJsonNumber(decimal), `${subject} is refused`) as number | bigint
      }
    },
    'decodeText(bytes, [charset])': {
      help: 'Reads bytes as text, in UTF-8 or in that charset.',
      ...PARSES,
      gives: 'text',
      from: ['bytes'],
      needs: ['bytes'],
      run: decodeText
    },
    'base64Encode(value)': {
      help: 'Writes text or bytes as Base64.',
      gives: 'text',
      from: ['value'],
      needs: ['value'],
      encoding: 'other',
      run: base64Encode
    },
    'base64Decode(text)': {
      help: 'Reads Base64 as UTF-8 text.',
      ...PARSES,
      gives: 'text',
      needs: ['text'],
      run: base64Decode
    }
  })
}

/** JSON allows no plus sign, no leading zero, and no point that lacks a digit on either side. */
function toJsonNumber (decimal: string): string {
  const sign = decimal.startsWith('-') ? '-' : ''
  const digits = decimal.replace(/^[+-]?0*/, '').replace(/\.(?!\d)/, '')
  return /^\d/.test(digits) ? sign + digits : `${sign}0${digits}`
}

function decodeText (bytes: unknown, charset: unknown): string {
  const usage = 'decodeText(bytes, charset)'
  if (isMissing(bytes)) return ''
  if (!(bytes instanceof Uint8Array)) throw misuse(usage, 'takes bytes, such as those of a part or a file')
  const label = isMissing(charset) ? 'UTF-8' : charset
  if (typeof label !== 'string') throw misuse(usage, "takes the charset as text, such as 'windows-1252'")
  return decodeDocument(asBuffer(bytes), label, 'The content given to decodeText')
}

function base64Encode (value: unknown): string {
  const bytes = value instanceof Uint8Array ? asBuffer(value) : Buffer.from(toText(value))
  return bytes.toString('base64')
}

function base64Decode (value: unknown): string {
  const text = toText(value).replace(/[\r\n\t]/g, '').trim()
  // Node skips what it cannot read.
  if (!BASE64.test(text) || text.replace(/=+$/, '').length % 4 === 1) {
    throw new errors.FST_RENDER_INVALID_BODY('The text given to base64Decode is not Base64')
  }
  return decode(Buffer.from(text, 'base64'), undefined, 'The result of base64Decode')
}

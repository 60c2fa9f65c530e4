import { Misuse } from '../../base/errors.js'
import { asCollection, refuseIterator } from '../../data/json.js'
import { encodePath } from '../../template/escape/url.js'
import { toText, UrlPath } from '../../template/escape/value-text.js'
import { outputTooLarge } from '../../template/escape/writer.js'
import { checkedHelpers } from './declare.js'

/** A lower-case letter that begins a word. An apostrophe inside a word begins none. */
const INITIAL = /(?<![\p{L}\p{M}\p{N}_]|\p{L}['’])\p{Ll}/gu

const EDITS_TEXT = { gives: 'text', from: ['text'], needs: ['text'] } as const
const TESTS_TEXT = { gives: 'boolean', from: [], guards: { text: 'check' } } as const

function toCount (value: unknown, name: string): number {
  const count = Number(value ?? 0)
  if (Number.isNaN(count)) throw new Misuse(`${name} must be a number`)
  return Math.trunc(count)
}

/** The JSON of an object is no text to change the case of. */
function toWords (value: unknown, helper: string): string {
  const text = toText(value)
  const isObject = typeof value === 'object' && !(value instanceof Uint8Array)
  const isJson = isObject && /^[[{]/.test(text) && text !== value?.toString?.()
  if (!isJson) return text
  const advice = Array.isArray(value) ? `a list: write list.map(${helper})` : 'an object: pass one of its fields'
  throw new Misuse(`${helper}(text) was given ${advice}`)
}

function contains (value: unknown, part: unknown): boolean {
  refuseIterator(value, 'contains')
  const whole = asCollection(value)
  return Array.isArray(whole) ? whole.includes(part) : toText(whole).includes(toText(part))
}

/** Those that can multiply their input check `maxLength` before they take the memory. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- `check` reads the inferred type
export function stringHelpers (maxLength: number) {
  function assertFits (length: number): void {
    if (length > maxLength) throw outputTooLarge(maxLength)
  }

  function joinWithin (parts: readonly string[], separator: string): string {
    assertFits(parts.reduce((length, part) => length + part.length, separator.length * (parts.length - 1)))
    return parts.join(separator)
  }

  function split (s: unknown, separator: unknown): string[] {
    const [text, by] = [toText(s), toText(separator)]
    return by === '' || text === '' ? [...text] : text.split(by)
  }

  function join (value: unknown, separator: unknown): string {
    const list = asCollection(value)
    return Array.isArray(list) ? joinWithin(list.map(toText), toText(separator)) : toText(list)
  }

  return checkedHelpers({
    'upper(text)': {
      help: 'Gives the text in upper case.',
      ...EDITS_TEXT,
      run: (s) => toWords(s, 'upper').toUpperCase()
    },
    'lower(text)': {
      help: 'Gives the text in lower case.',
      ...EDITS_TEXT,
      run: (s) => toWords(s, 'lower').toLowerCase()
    },
    'title(text)': {
      help: 'Begins each word with a capital.',
      ...EDITS_TEXT,
      run: (s) => toWords(s, 'title').replace(INITIAL, (letter) => letter.toUpperCase())
    },
    'trim(text)': {
      help: 'Drops the white space at both ends.',
      ...EDITS_TEXT,
      run: (s) => toText(s).trim()
    },
    'hasPrefix(text, prefix)': {
      help: 'Tells whether the text begins with the prefix.',
      ...TESTS_TEXT,
      run: (s, prefix) => toText(s).startsWith(toText(prefix))
    },
    'hasSuffix(text, suffix)': {
      help: 'Tells whether the text ends with the suffix.',
      ...TESTS_TEXT,
      run: (s, suffix) => toText(s).endsWith(toText(suffix))
    },
    'contains(text, part)': {
      help: 'Tells whether a text has that part, or a list that item.',
      ...TESTS_TEXT,
      roles: { part: 'searched text' },
      run: contains
    },
    'trimPrefix(text, prefix)': {
      help: 'Drops the prefix, if the text begins with it.',
      ...EDITS_TEXT,
      run (s, prefix) {
        const [text, start] = [toText(s), toText(prefix)]
        return text.startsWith(start) ? text.slice(start.length) : text
      }
    },
    'trimSuffix(text, suffix)': {
      help: 'Drops the suffix, if the text ends with it.',
      ...EDITS_TEXT,
      run (s, suffix) {
        const [text, end] = [toText(s), toText(suffix)]
        return text.endsWith(end) ? text.slice(0, text.length - end.length) : text
      }
    },
    'replace(text, old, [replacement])': {
      help: 'Replaces every match of a literal text.',
      ...EDITS_TEXT,
      from: ['text', 'replacement'],
      roles: { old: 'searched text' },
      run: (s, old, replacement) => toText(old) === '' ? toText(s) : joinWithin(split(s, old), toText(replacement))
    },
    'split(text, [separator])': {
      help: 'Cuts the text into a list.',
      ...EDITS_TEXT,
      gives: 'list',
      roles: { separator: 'searched text' },
      run: split
    },
    'join(list, [separator])': {
      help: 'Makes one text of the items of a list.',
      gives: 'text',
      from: ['list', 'separator'],
      needs: ['list'],
      run: join
    },
    'repeat(text, count)': {
      help: 'Gives the text that many times.',
      ...EDITS_TEXT,
      run (s, times) {
        const [text, count] = [toText(s), Math.max(toCount(times, "repeat's count"), 0)]
        if (text === '') return ''
        assertFits(Buffer.byteLength(text) * count)
        return text.repeat(count)
      }
    },
    'substr(text, start, [length])': {
      help: 'Gives a part of the text, counted in code points.',
      ...EDITS_TEXT,
      run (s, start, length) {
        const from = toCount(start, "substr's start")
        const count = length === undefined ? Infinity : toCount(length, "substr's length")
        return from < 0 || count <= 0 ? '' : [...toText(s)].slice(from, from + count).join('')
      }
    },
    'urlPath(text)': {
      help: 'Encodes a path for a URL, and keeps its slashes.',
      ...EDITS_TEXT,
      encoding: 'url path',
      run: (s) => new UrlPath(encodePath(toText(s)))
    }
  })
}

// Besides telling strings from the rest, this follows JSON's grammar. An output that it
// proves well-formed need not be parsed for `checkJson`. Where it loses track, it only
// says `unproven`, and `JSON.parse` decides. It also drops a comma of the template's
// own text that stands last in a list or object, so that a loop needs no comma logic.
import { numberToText } from './number-text.js'
import { EscapingContext, type Slot } from './escaping-context.js'
import { SHORT_TEXT, toJsonText, toText } from './value-text.js'

type Expected = 'value' | 'value or ]' | 'key' | 'key or }' | ':' | 'separator' | 'unproven'

interface State {
  quoting: 'none' | 'string' | 'backslash'
  /** What comes next, or after the open string. */
  expected: Expected
  /** The open brackets. */
  stack: string
  /** The last token outside a string. A `comma` is the template's own, and follows an item. */
  last: 'item' | 'comma' | 'other'
}

const MAX_PROVEN_DEPTH = 64
// eslint-disable-next-line no-control-regex
const NEEDS_ESCAPE = /["\\\0-\x1f\ud800-\udfff]/
// eslint-disable-next-line no-control-regex
const STRING_PIECE = /[^"\\\0-\x1f]+|\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y
const SCALAR = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y

const STRING_CONTENT: Slot = {
  escape (value) {
    const text = toText(value)
    return needsEscape(text) ? JSON.stringify(text).slice(1, -1) : text
  }
}

const WHOLE_VALUE: Slot = {
  // The two commonest types save the call into JSON.stringify.
  escape (value) {
    if (typeof value === 'string' && !needsEscape(value)) return '"' + value + '"'
    return typeof value === 'number' && Number.isFinite(value) ? numberToText(value) : toJsonText(value)
  },
  sample: 'null'
}

function needsEscape (text: string): boolean {
  if (text.length > SHORT_TEXT) return NEEDS_ESCAPE.test(text)
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i)
    if (code < 0x20 || code === 0x22 || code === 0x5c || code >= 0xd800) return true
  }
  return false
}

function read (from: State, text: string, isOwn: boolean): { state: State, text: string, dropsComma: boolean } {
  const state = { ...from }
  let dropsComma = false
  let kept = ''
  let copied = 0
  let commaAt = -1
  let i = 0
  while (i < text.length) {
    if (state.quoting !== 'none') {
      i = readString(state, text, i)
      continue
    }
    const char = text[i]
    if (state.last === 'comma' && (char === ']' || char === '}')) {
      if (state.expected !== 'unproven') state.expected = 'separator'
      if (commaAt === -1) {
        // The comma is in earlier output, so the writer has to drop it.
        dropsComma = true
      } else {
        kept += text.slice(copied, commaAt)
        copied = commaAt + 1
      }
    }
    if (char === ',') commaAt = i
    state.last = lastAfter(state.last, char, isOwn)
    i = readToken(state, text, i)
  }
  return { state, text: kept + text.slice(copied), dropsComma }
}

function lastAfter (last: State['last'], char: string, isOwn: boolean): State['last'] {
  if (char === ',') return isOwn && last === 'item' ? 'comma' : 'other'
  if (' \t\r\n'.includes(char)) return last
  return '{[:'.includes(char) ? 'other' : 'item'
}

function readString (state: State, text: string, index: number): number {
  if (state.quoting === 'backslash') {
    state.quoting = 'string'
  } else if (text[index] === '"') {
    state.quoting = 'none'
  } else {
    STRING_PIECE.lastIndex = index
    if (STRING_PIECE.test(text)) return STRING_PIECE.lastIndex
    if (text[index] === '\\') state.quoting = 'backslash'
    expect(state, false, 'unproven')
  }
  return index + 1
}

function readToken (state: State, text: string, index: number): number {
  const char = text[index]
  const { expected, stack } = state
  const wantsValue = expected === 'value' || expected === 'value or ]'
  switch (char) {
    case ' ': case '\t': case '\r': case '\n':
      break
    case '"':
      state.quoting = 'string'
      expect(state, wantsValue || expected === 'key' || expected === 'key or }', wantsValue ? 'separator' : ':')
      break
    case '{': case '[':
      state.stack += char
      expect(state, wantsValue && stack.length < MAX_PROVEN_DEPTH, char === '{' ? 'key or }' : 'value or ]')
      break
    case '}': case ']': {
      const isMatched = stack.endsWith(char === '}' ? '{' : '[')
      const mayClose = expected === 'separator' || expected.endsWith(char)
      state.stack = stack.slice(0, -1)
      expect(state, isMatched && mayClose, 'separator')
      break
    }
    case ':':
      expect(state, expected === ':', 'value')
      break
    case ',':
      expect(state, expected === 'separator' && stack !== '', stack.endsWith('{') ? 'key' : 'value')
      break
    default:
      SCALAR.lastIndex = index
      expect(state, wantsValue && SCALAR.test(text), 'separator')
      if (state.expected !== 'unproven') return SCALAR.lastIndex
  }
  return index + 1
}

function expect (state: State, isAllowed: boolean, next: Expected): void {
  state.expected = isAllowed ? next : 'unproven'
  if (!isAllowed) state.stack = ''
}

export const jsonStart = EscapingContext.start<State>({
  read,
  slot ({ quoting }) {
    if (quoting === 'backslash') return 'a value cannot follow a backslash in a JSON string: double the backslash'
    return quoting === 'string' ? STRING_CONTENT : WHOLE_VALUE
  },
  name: ({ quoting }) => quoting === 'none' ? 'JSON' : 'a JSON string',
  isOpen: ({ quoting }) => quoting === 'none',
  traits: ({ quoting, expected, stack, last }) => ({
    isProven: quoting === 'none' && expected === 'separator' && stack === '',
    isLost: expected === 'unproven',
    isAfterComma: last === 'comma'
  })
}, { quoting: 'none', expected: 'value', stack: '', last: 'other' })

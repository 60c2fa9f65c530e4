// As much of JavaScript's lexer as it takes to tell code, strings, templates, regular
// expressions and comments apart. It serves the `js` format, <script> and event handlers.
import { EscapingContext, type Slot } from './escaping-context.js'
import { toJsonText, toText } from './value-text.js'

export interface JsState {
  mode: 'code' | '"' | "'" | '`' | 'regex' | 'class' | '//' | '/*'
  /** A character whose meaning depends on the next one. */
  held: string
  /** The last token in code, which decides whether a `/` divides. A space follows it once it has ended. */
  token: string
  /** The open brackets. `$` is a template's `${`, and `c` the parenthesis of a condition. */
  stack: string
}

export const JS_START: Readonly<JsState> = { mode: 'code', held: '', token: '', stack: '' }

const WORD = /[\w$#\u00aa-\u1fff\u2070-\u2fff\u3001-\ufefe]/
const LINE_END = /[\n\r\u2028\u2029]/
const CONDITION = /^(?:if|while|for|with) ?$/
const KEYWORD = /^(?:await|break|case|continue|delete|do|else|in|instanceof|new|of|return|throw|typeof|void|yield) ?$/
const MAX_STACK = 200
/** No keyword is this long. */
const MAX_TOKEN = 12

export function feedJs (state: JsState, char: string): void {
  const { mode, held } = state
  state.held = ''
  if (held === '\\') return

  if (mode === 'code') {
    feedCode(state, char, held)
  } else if (mode === '//') {
    if (LINE_END.test(char)) state.mode = 'code'
  } else if (mode === '/*') {
    if (held === '*' && char === '/') state.mode = 'code'
    else if (char === '*') state.held = char
  } else if (char === '\\' || (mode === '`' && char === '$')) {
    state.held = char
  } else if (held === '$' && char === '{') {
    Object.assign(state, { mode: 'code', token: '{', stack: `${state.stack}$` })
  } else if (mode === 'regex' && char === '[') {
    state.mode = 'class'
  } else if (mode === 'class' && char === ']') {
    state.mode = 'regex'
  } else if (endsLiteral(mode, char)) {
    // A `/` divides after a literal, as it does after a bracket.
    Object.assign(state, { mode: 'code', token: ']' })
  }
}

function endsLiteral (mode: JsState['mode'], char: string): boolean {
  if (char === '\n') return mode !== '`'
  return char === (mode === 'regex' ? '/' : mode)
}

function feedCode (state: JsState, char: string, held: string): void {
  if (held === '/') {
    if (char === '/' || char === '*') {
      state.mode = char === '/' ? '//' : '/*'
      return
    }
    if (startsRegex(state.token)) {
      state.mode = 'regex'
      return feedJs(state, char)
    }
    state.token = '/'
  }
  feedToken(state, char)
}

function feedToken (state: JsState, char: string): void {
  const { token, stack } = state
  if (char === '/') {
    state.held = char
  } else if (char === '"' || char === "'" || char === '`') {
    Object.assign(state, { mode: char, token: '' })
  } else if (/\s/.test(char)) {
    if (!token.endsWith(' ') && token !== '.') state.token += ' '
  } else if (WORD.test(char) || (char === '.' && /^\d+$/.test(token))) {
    // A name keeps the dot before it, so that it is not taken for a keyword.
    const continuesToken = token === '.' || WORD.test(token.slice(-1))
    state.token = continuesToken ? (token + char).slice(0, MAX_TOKEN) : char
  } else if (char === '(' || char === '{') {
    state.stack = stack.slice(-MAX_STACK) + (char === '(' && CONDITION.test(token) ? 'c' : char)
    state.token = char
  } else if (char === ')' || char === '}') {
    state.stack = stack.slice(0, -1)
    state.token = stack.endsWith('c') ? ';' : char
    if (char === '}' && stack.endsWith('$')) Object.assign(state, { mode: '`', token: '' })
  } else if (token === '<!-' && char === '-') {
    // In a script, `<!--` begins a line comment.
    Object.assign(state, { mode: '//', token: ';' })
  } else {
    state.token = ['++', '--', '<!', '<!-'].includes(token + char) ? token + char : char
  }
}

function startsRegex (token: string): boolean {
  return KEYWORD.test(token) || !(WORD.test(token) || /^(?:[)\]]|\+\+|--)/.test(token))
}

export function unicodeEscape (char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`
}

function escaping (special: RegExp): Slot {
  return { escape: (value) => toText(value).replace(special, unicodeEscape) }
}

// Only `\uXXXX` is used, so the result is valid JSON as well, and holds nothing that HTML could read.
/* eslint-disable no-control-regex */
const STRING = escaping(/["'`\\<>&\0-\x1f\u2028\u2029\ud800-\udfff]/g)
const TEMPLATE = escaping(/["'`\\<>&${\0-\x1f\u2028\u2029\ud800-\udfff]/g)
const COMMENT = escaping(/["'`\\<>&*/\0-\x1f\u2028\u2029]/g)
/* eslint-enable no-control-regex */

const REGEX_CLASS = escaping(/[^a-zA-Z\d]/g)
// An empty value must not leave `//`, which opens a comment.
const REGEX: Slot = { escape: (value) => REGEX_CLASS.escape(value) || '(?:)' }

/** Makes a JSON text safe to stand in a script. Outside a data block, `"__proto__":` would set a prototype. */
export function jsonAsScript (json: string, isData: boolean): string {
  const safe = json.replace(/[<>&'\u2028\u2029]/g, unicodeEscape)
  return isData ? safe : safe.replace(/([{,]\s*)("__proto__")(?=\s*:)/g, '$1[$2]')
}

/** Whether a value here is a whole JavaScript value. */
export function isJsCode ({ mode, held, token }: JsState): boolean {
  return mode === 'code' && !(held === '/' && startsRegex(token))
}

export function jsSlot (state: JsState, isData: boolean): Slot | string {
  if (state.held === '\\') return 'a value cannot follow a backslash in a script: double the backslash'
  if (isJsCode(state)) {
    // `-` and `-1` must not become `--`, nor `typeof` and `null` one word.
    const touchesKeyword = KEYWORD.test(state.token) && !state.token.endsWith(' ')
    const padding = touchesKeyword || /[-+<!]$/.test(state.token) ? ' ' : ''
    return { escape: (value) => padding + jsonAsScript(toJsonText(value), isData), sample: '[]' }
  }
  switch (state.mode) {
    case '"': case "'": return STRING
    case '`': return TEMPLATE
    // An empty value must not let `*` and `/` meet.
    case '//': case '/*': return { escape: (value) => COMMENT.escape(value) || ' ' }
    case 'class': return REGEX_CLASS
    default: return REGEX
  }
}

export function jsName ({ mode }: JsState): string {
  if (mode === 'code') return 'code'
  if (mode === '//' || mode === '/*') return 'a comment'
  return mode === 'regex' || mode === 'class' ? 'a regular expression' : `a ${mode}string${mode}`
}

export const jsStart = EscapingContext.start<JsState>({
  read (from, text) {
    const state = { ...from }
    for (let i = 0; i < text.length; i++) feedJs(state, text[i])
    return { state }
  },
  slot: (state) => jsSlot(state, false),
  name: jsName,
  isOpen: isJsCode,
  adopt: (state, format, text) => format === 'json' && isJsCode(state) ? jsonAsScript(text, false) : undefined
}, JS_START)

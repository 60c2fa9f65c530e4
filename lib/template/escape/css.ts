// As much of CSS's tokenizer as it takes to tell code, strings, URLs and comments
// apart. It serves the `css` format, <style> and style attributes.
import { isRecord } from '../../base/validators.js'
import { EscapingContext, type Slot } from './escaping-context.js'
import { feedUrl, URL_START, type UrlState } from './url-state.js'
import { encodeSegment, encodeUrl, pathIn } from './url.js'
import { toText } from './value-text.js'

export interface CssState {
  mode: 'code' | '"' | "'" | 'url' | '/*'
  /** The end of the text so far, if it may be the start of `url(`, an escape or a comment's delimiter. */
  held: string
  url: 'none' | 'start' | 'rest'
  /** How far the URL has come. It is replaced and never changed, so copies of the state can share it. */
  address: Readonly<UrlState>
  /** In a class or an id. After a dot, a digit makes it a number instead. */
  name: 'none' | 'dot' | 'rest'
  /** After a colon in this statement, `#` most likely begins a colour. */
  hasColon: boolean
}

export const CSS_START: Readonly<CssState> = {
  mode: 'code',
  held: '',
  url: 'none',
  address: URL_START,
  name: 'none',
  hasColon: false
}

export function feedCss (state: CssState, char: string): void {
  const { mode, held } = state
  const text = held + char.toLowerCase()
  state.held = ''
  if (held === '\\') return

  if (mode === '/*') {
    if (text === '*/') state.mode = 'code'
    else if (char === '*') state.held = char
  } else if (char === '\\') {
    state.held = char
  } else if (mode === 'code') {
    feedCode(state, char, text)
  } else {
    feedStringOrUrl(state, char)
  }
}

/** `text` is `char` in lower case, after what was held. */
function feedCode (state: CssState, char: string, text: string): void {
  state.name = nameAfter(state, char)
  if (':;{}'.includes(char)) state.hasColon = char === ':'
  if (char === '"' || char === "'") state.mode = char
  else if (text === '/*') state.mode = text
  else if (text === 'url(') Object.assign(state, { mode: 'url', url: 'start' })
  else if ('url'.startsWith(text)) state.held = text
  else if (/[/u]/i.test(char)) state.held = char.toLowerCase()
}

function feedStringOrUrl (state: CssState, char: string): void {
  const { mode, url } = state
  const isEnd = mode === 'url' ? char === ')' : char === mode || char === '\n'
  if (isEnd) {
    Object.assign(state, { mode: 'code', url: 'none', address: URL_START })
  } else if (mode === 'url' && url === 'start' && (char === '"' || char === "'")) {
    state.mode = char
  } else if (url === 'rest' || (url === 'start' && !/\s/.test(char))) {
    const address = { ...state.address }
    feedUrl(address, char)
    Object.assign(state, { url: 'rest', address })
  }
}

function nameAfter ({ name, hasColon }: CssState, char: string): CssState['name'] {
  if (char === '.') return 'dot'
  if (char === '#') return hasColon ? 'none' : 'rest'
  const isFraction = name === 'dot' && /\d/.test(char)
  const continuesName = name !== 'none' && /[\w\x80-\uffff-]/.test(char)
  return continuesName && !isFraction ? 'rest' : 'none'
}

const WORDS = /^[\p{L}\d_ #%.,+-]*$/u
const OPERATOR_OR_IMPORTANT = /(?<=[\w%)] ?)[/*](?= ?\w)|!important$/g
const HARMLESS_FUNCTIONS = [
  'rgba?', 'hsla?', 'hwb', '(?:ok)?l(?:ab|ch)', 'calc', 'min', 'max', 'clamp', 'var',
  '(?:linear|radial)-gradient', '(?:translate|rotate|scale)[XYZ]?'
]
const HARMLESS_CALL = `\\b(?:${HARMLESS_FUNCTIONS.join('|')})\\([\\w #%.,+-]*\\)`
/** An innermost call, or a quoted name. */
const HARMLESS_GROUP = new RegExp(`${HARMLESS_CALL}|'[\\w -]*'|"[\\w -]*"`, 'gi')
const MAX_NESTING = 3

function hexEscape (char: string): string {
  return `\\${(char.codePointAt(0) as number).toString(16)} `
}

function asIdentifier (text: string): string {
  return text.toWellFormed().replace(/[^\p{L}\d_-]/gu, hexEscape)
}

/** Whether `text` is only words, numbers, colours, quoted names and a few harmless functions. */
function isPlainValue (text: string): boolean {
  let rest = text.replace(OPERATOR_OR_IMPORTANT, ' ')
  for (let depth = 0; depth < MAX_NESTING; depth++) rest = rest.replace(HARMLESS_GROUP, ' ')
  return WORDS.test(rest)
}

// Anything else becomes one identifier, which the browser ignores.
const VALUE: Slot = {
  escape (value) {
    const text = toText(value)
    return isPlainValue(text) ? text : asIdentifier(text)
  }
}
// A space, a comma or a dot would change what the rule selects.
const NAME: Slot = { escape: (value) => asIdentifier(toText(value)) }
const NAME_OR_FRACTION: Slot = {
  escape: (value) => (/^\d/.test(toText(value)) ? VALUE : NAME).escape(value),
  sample: (written) => /^\d/.test(written) ? '0' : written && 'x'
}
// eslint-disable-next-line no-control-regex
const SPECIAL_IN_STRING = /["'\\<>&*/\0-\x1f]/g
const STRING: Slot = { escape: (value) => toText(value).toWellFormed().replace(SPECIAL_IN_STRING, hexEscape) }

export function cssSlot ({ mode, held, url, name }: CssState): Slot | string {
  if (held === '\\') return 'a value cannot follow a backslash in a style: double the backslash'
  if (url !== 'none') return { escape: url === 'start' ? encodeUrl : encodeSegment }
  if (mode !== 'code') return STRING
  if (name === 'none') return VALUE
  return name === 'dot' ? NAME_OR_FRACTION : NAME
}

/** Where a declaration begins in a style attribute, an object is its declarations. */
export const DECLARATIONS: Slot = {
  escape (value) {
    if (!isRecord(value) || !toText(value).startsWith('{')) return VALUE.escape(value)
    const present = Object.entries(value).filter(([, item]) => item !== false && toText(item) !== '')
    return present.map(([key, item]) => `${propertyName(key)}: ${VALUE.escape(item)}`).join('; ')
  }
}

function propertyName (key: string): string {
  const isCustom = key.startsWith('--')
  return asIdentifier(isCustom ? key : key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`))
}

export function beginsDeclaration ({ mode, held, name, hasColon }: CssState): boolean {
  return mode === 'code' && held === '' && name === 'none' && !hasColon
}

export function cssPath ({ url, address, held }: CssState, path: string): string | undefined {
  return url === 'none' || held !== '' ? undefined : pathIn(address, path)
}

export function cssName ({ mode, url }: CssState): string {
  if (url !== 'none') return 'a url()'
  if (mode === '/*') return 'a comment'
  return mode === 'code' ? 'code' : `a ${mode}string${mode}`
}

export const cssStart = EscapingContext.start<CssState>({
  read (from, text) {
    const state = { ...from }
    for (let i = 0; i < text.length; i++) feedCss(state, text[i])
    return { state }
  },
  slot: cssSlot,
  name: cssName,
  isOpen: ({ mode }) => mode === 'code',
  path: cssPath,
  own: ({ mode }, text) => mode === 'code' ? text : undefined
}, CSS_START)

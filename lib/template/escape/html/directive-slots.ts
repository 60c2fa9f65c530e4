// How a value is written in a directive. Inside a quoted string, it is escaped for that string. Anywhere else it stays
// as it is, because a template may well put a name, a number or JSON there, and the place carries a warning.
import { isJsCode, unicodeEscape, type JsState } from '../js.js'
import type { Slot, Unescaped } from '../place.js'
import type { UrlState } from '../url-state.js'
import { encodeSegment } from '../url.js'
import { toText, UrlEncoded } from '../value-text.js'
import { FROM_VALUE, hasScriptPrefix, mayBecomeScriptPrefix, type DirectiveState } from './directives.js'

type Quote = '"' | "'" | '`'

// Only what would end or change the string is escaped, so that harmless text stays readable.
/* eslint-disable no-control-regex */
const SPECIAL_IN_STRING: Record<Quote, RegExp> = {
  '"': /["\\\0-\x1f\u2028\u2029]/g,
  "'": /['\\\0-\x1f\u2028\u2029]/g,
  '`': /[`\\\0\r]|\$(?=\{|$)|^\{/g
}
const SPECIAL_IN_CUT_SCRIPT = /["'`\\#$(),;<>[\]{}\0-\x1f\u2028\u2029]/g
/* eslint-enable no-control-regex */
// A last backslash is escaped in case htmx appends the pairs to a parent's JavaScript.
const SPECIAL_IN_PAIRS: Record<Quote, RegExp> = { ...SPECIAL_IN_STRING, '"': /"|\\$/g, "'": /'|\\$/g }

const NUMBER_CALLS = ['Number', 'parseInt', 'parseFloat', 'len']

const IN_CODE: Unescaped = {
  message: 'a value outside quotes in this attribute can run as code. Write toJson(…), or put it in a quoted string',
  safeCalls: ['toJson', 'JSON.stringify', ...NUMBER_CALLS]
}
const IN_REGEX_OR_COMMENT: Unescaped = {
  message: 'a value in a regular expression or a comment of this attribute can run as code. Put it in a quoted string',
  safeCalls: NUMBER_CALLS
}
const IN_CUT_SCRIPT: Unescaped = {
  message: 'a value outside quotes in this attribute can run as code. toJson does not help, because htmx cuts the ' +
    'text before it reads it. Write Number(…), or put it in a quoted string of the JavaScript',
  safeCalls: NUMBER_CALLS
}
const IN_PAIRS: Unescaped = {
  message: 'a value outside quotes in this attribute can add fields. Write the whole attribute as toJson({ … })',
  safeCalls: NUMBER_CALLS
}
const IN_URL: Unescaped = {
  message: 'a value in this URL is not percent-encoded, so "../" or "&" in it changes the request. ' +
    'Write encodeURIComponent(…), or urlPath(…) to keep its slashes',
  safeCalls: ['encodeURIComponent', 'urlPath', 'URLSearchParams', ...NUMBER_CALLS]
}

export function isInString ({ js }: DirectiveState): boolean {
  return js.mode === '"' || js.mode === "'" || js.mode === '`'
}

export function directiveSlot (state: DirectiveState): Slot {
  const { syntax, head, js, url } = state
  if (isInString(state)) return stringSlot(js, specialIn(state))
  if (syntax === 'url' || syntax === 'text') {
    if (head !== null) return headSlot(head)
    return { escape: beginsSegment(url) ? asSegment : toText }
  }
  if (syntax === 'object') return { escape: toText, sample: '{}' }
  return { escape: toText, sample: isJsCode(js) ? '0' : 'x' }
}

/** What to tell the author about a value here, unless it is safe. */
export function unescapedIn (state: DirectiveState): Unescaped | undefined {
  if (isInString(state)) return undefined
  switch (state.syntax) {
    case 'text': return undefined
    // A value that begins the URL is a URL, as in `href`.
    case 'url': return state.head === '' ? undefined : IN_URL
    case 'cut script': case 'trigger': case 'filter': return IN_CUT_SCRIPT
    case 'pairs': case 'fields': return IN_PAIRS
    default: return isJsCode(state.js) ? IN_CODE : IN_REGEX_OR_COMMENT
  }
}

function specialIn ({ syntax, js }: DirectiveState): RegExp {
  if (syntax === 'cut script' || syntax === 'filter') return SPECIAL_IN_CUT_SCRIPT
  return (syntax === 'pairs' ? SPECIAL_IN_PAIRS : SPECIAL_IN_STRING)[js.mode as Quote]
}

function stringSlot ({ held }: JsState, special: RegExp): Slot {
  // `test` saves `replace` for the many values that need none. Either way, `lastIndex` ends at 0.
  function escape (value: unknown): string {
    const text = toText(value)
    return special.test(text) ? text.replace(special, unicodeEscape) : text
  }
  // After the template's backslash, an empty value would leave the closing quote escaped.
  return held === '\\' ? { escape: (value) => escape(value) || '\\' } : { escape }
}

/** A space keeps a value from making the attribute begin with `js:`. */
function headSlot (head: string): Slot {
  return {
    escape (value) {
      const text = asSegment(value)
      return hasScriptPrefix(head + text) ? ` ${text}` : text
    },
    sample (written) {
      if (mayBecomeScriptPrefix(head + written)) return written && FROM_VALUE + written
      return written.endsWith('/') ? 'x/' : 'x'
    }
  }
}

function beginsSegment ({ part, head }: UrlState): boolean {
  return part === 'slash' || (part === 'path' && head === '/')
}

/** `encodeURIComponent` leaves `..` as it is, which would climb the path. */
function asSegment (value: unknown): string {
  const text = toText(value)
  return value instanceof UrlEncoded && (text === '.' || text === '..') ? encodeSegment(text) : text
}

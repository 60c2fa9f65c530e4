// How a value is written in a directive without `escapeDirectives`. Inside a quoted string, it is escaped for that
// string. Anywhere else it stays as it is, because a template may well put a name or code there, and a rule warns of it.
import { isJsCode, unicodeEscape, type JsState } from '../js.js'
import type { DirectivePart, Slot } from '../escaping-context.js'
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
export const SPECIAL_IN_CUT_SCRIPT = /["'`\\#$(),;<>[\]{}\0-\x1f\u2028\u2029]/g
/* eslint-enable no-control-regex */
// A last backslash is escaped in case htmx appends the pairs to a parent's JavaScript.
const SPECIAL_IN_PAIRS: Record<Quote, RegExp> = { ...SPECIAL_IN_STRING, '"': /"|\\$/g, "'": /'|\\$/g }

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

/** What a value here is read as, unless it is safe. */
export function unescapedPartOf (state: DirectiveState): DirectivePart | undefined {
  if (state.isEscaped || isInString(state)) return undefined
  switch (state.syntax) {
    case 'text': return undefined
    // A value that begins the URL is a URL, as in `href`.
    case 'url': return state.head === '' ? undefined : 'url'
    case 'cut script': case 'trigger': case 'filter': return 'cut script'
    case 'pairs': case 'fields': return 'pairs'
    default: return isJsCode(state.js) ? 'code' : 'regex or comment'
  }
}

/** Whether a library would run a value that is the whole attribute. Escaped `hx-vals` and its kin take only JSON. */
export function holdsCode ({ syntax, isEscaped }: DirectiveState): boolean {
  return syntax === 'object' ? !isEscaped : syntax !== 'url' && syntax !== 'text'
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

export function beginsSegment ({ part, head }: UrlState): boolean {
  return part === 'slash' || (part === 'path' && head === '/')
}

/** `encodeURIComponent` leaves `..` as it is, which would climb the path. */
export function asSegment (value: unknown): string {
  const text = toText(value)
  return value instanceof UrlEncoded && (text === '.' || text === '..') ? encodeSegment(text) : text
}

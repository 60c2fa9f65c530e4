// How a value is written in each state of the HTML tokenizer.
import { beginsDeclaration, cssSlot, DECLARATIONS } from '../css.js'
import { isJsCode, jsSlot } from '../js.js'
import { sampleOf, type Slot } from '../place.js'
import { SHORT_TEXT, toText } from '../value-text.js'
import { encodeSrcset, urlSlot } from '../url.js'
import { flushReference } from './content.js'
import { directiveSlot, isInString } from './directive-slots.js'
import { EMPTY_VALUE, isPlain, type HtmlState } from './state.js'
import { copyState } from './tokenizer.js'

const WAY_OUT = 'or vouch for it with htmlSafe() or <%~ %>'

// `=` has a name here, so that no `#` appears in a URL that had none.
const ENTITIES: Record<string, string | undefined> = {
  '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', '=': '&equals;', '\0': '\ufffd'
}

function toEntity (char: string): string {
  return ENTITIES[char] ?? `&#${char.codePointAt(0)};`
}

// A parser folds CR into LF.
const SPECIAL = /[&<>"'\r\0]/
/** By character code, up to the last special one. */
const TEXT_ENTITIES = Array.from({ length: 0x3f }, (_, code) => String.fromCharCode(code)).map((char) => SPECIAL.test(char) ? toEntity(char) : undefined)

/** A loop takes a third of the time of `replace` with a function. */
function escapeText (value: unknown): string {
  const text = toText(value)
  if (text.length > SHORT_TEXT && !SPECIAL.test(text)) return text
  let escaped = ''
  let copied = 0
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i)
    const entity = code < TEXT_ENTITIES.length ? TEXT_ENTITIES[code] : undefined
    if (entity === undefined) continue
    escaped += text.slice(copied, i) + entity
    copied = i + 1
  }
  return copied === 0 ? text : escaped + text.slice(copied)
}

function escapeUnquoted (text: string): string {
  return text.replace(/[&<>"'=`\t\n\f\r \0]/g, toEntity)
}

const TEXT: Slot = { escape: escapeText }
// A parser drops the first line break in <pre> and <textarea>.
const FIRST_TEXT: Slot = { escape: (value) => escapeText(value).replace(/^\n/, '\n\n') }

export function htmlSlot (state: HtmlState): Slot | string {
  const slot = slotOf(state)
  if (typeof slot === 'string' || (state.mode !== 'comment' && state.conditional === null)) return slot
  // The template's next character may be `>`.
  return { escape: (value) => slot.escape(value).replace(/[-!]$/, toEntity), sample: slot.sample }
}

/** A chosen literal that is a declaration, more of a URL or the next attribute, and not a value. */
export function ownText ({ mode, quote, css, url, directive }: HtmlState, text: string): string | undefined {
  if (mode === 'raw') return css?.mode === 'code' ? text : undefined
  if (mode !== 'value' && mode !== 'before value') return undefined
  if (quote === '') return text.startsWith(' ') ? text : undefined
  if (directive !== null) return isInString(directive) ? undefined : escapeText(text)
  return css?.mode === 'code' || (url !== null && /^[/?&#]/.test(text)) ? escapeText(text) : undefined
}

function slotOf (state: HtmlState): Slot | string {
  switch (state.mode) {
    case 'text': return state.held === '\n' ? FIRST_TEXT : TEXT
    case 'comment': case 'declaration': return TEXT
    case 'raw': return rawSlot(state)
    case 'before value': case 'value': return attributeSlot(state)
    case 'tag open': case 'tag name':
      return `a value cannot be part of a tag name. Write &lt; for a "<" in text, choose between literals (a ? 'h1' : 'h2'), ${WAY_OUT}`
    default:
      return 'a value cannot be an attribute name. Put it in quotes after "=", write an optional attribute as ' +
        `<% if (a) { %>name="<%= a %>"<% } %>, choose between literals (a ? 'checked' : ''), ${WAY_OUT}`
  }
}

function rawSlot (state: HtmlState): Slot | string {
  const { element, held, js } = state
  const isComparison = held === '<' && js !== null && isJsCode(js)
  if (held.startsWith('<') && !isComparison) {
    return `a value after "${held}" could end the <${element}>. Escape the "<" or put a space after it, ${WAY_OUT}`
  }
  if (state.hiding === 2) return `"<!--" and "<script" hide the end of this script. Write \\x3C for their "<", ${WAY_OUT}`
  if (state.content === 'plain') return held === '\n' ? FIRST_TEXT : TEXT
  return contentSlot(state, (text) => text)
}

function attributeSlot (state: HtmlState): Slot | string {
  if (isPlain(state) && state.quote !== '') return TEXT
  const slot = contentSlot(state, state.quote === '' ? escapeUnquoted : escapeText)
  if (state.mode === 'value' || typeof slot === 'string') return slot
  return { escape: slot.escape, sample: (written) => written === '' ? EMPTY_VALUE : sampleOf(slot.sample, written) }
}

/** Escapes for the inner language, and then with `outer` for the HTML around it. */
function contentSlot (state: HtmlState, outer: (text: string) => string): Slot | string {
  const flushed = copyState(state)
  flushReference(flushed)
  const inner = innerSlot(flushed)
  if (typeof inner === 'string') return inner
  const mayEndReference = flushed.url?.part === 'query' || (flushed.directive !== null && !isInString(flushed.directive))
  if (state.reference === '' || mayEndReference) return { escape: (value) => outer(inner.escape(value)), sample: inner.sample }

  // After `&`, the value `quot;` would be a quote. A reference of its own ends the open one.
  return {
    escape: (value) => outer(inner.escape(value)).replace(/^[\w#;]/, toEntity),
    sample: (written) => written === '' ? '' : `&#120;${sampleOf(inner.sample, written)}`
  }
}

function innerSlot ({ mode, content, element, js, css, url, directive }: HtmlState): Slot | string {
  if (directive !== null) return directiveSlot(directive)
  if (js !== null) return jsSlot(js, content === 'json')
  if (css !== null) return mode !== 'raw' && beginsDeclaration(css) ? DECLARATIONS : cssSlot(css)
  if (url !== null) {
    const slot = urlSlot(url, element === 'img' || content === 'srcset')
    return content === 'srcset' && url.part === 'start' ? { ...slot as Slot, escape: encodeSrcset } : slot
  }
  if (content === 'srcdoc') {
    return `a value cannot stand in srcdoc, which is a document inside an attribute. Serve that document at a URL for src, ${WAY_OUT}`
  }
  if (content === 'animation') return { escape: (value) => toText(value).replaceAll(':', '%3A') }
  // A type that a value completes could be any, so the script counts as JavaScript.
  return content === 'type' ? { escape: toText, sample: '?' } : { escape: toText }
}

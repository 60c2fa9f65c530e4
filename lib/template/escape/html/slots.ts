// How a value is written in each state of the HTML tokenizer.
import { beginsDeclaration, cssSlot, DECLARATIONS } from '../css.js'
import { isJsCode, jsSlot } from '../js.js'
import { sampleOf, type Slot } from '../escaping-context.js'
import { urlSlot } from '../url.js'
import { toText } from '../value-text.js'
import { classNames } from './class-names.js'
import { flushReference } from './content.js'
import { directiveSlot, isInString } from './directive-slots.js'
import { escapedDirectiveSlot } from './escaped-directive-slots.js'
import { escapeText, escapeUnquoted, toEntity } from './entities.js'
import { encodeSrcset } from './srcset.js'
import { copyState, EMPTY_VALUE, isPlain, type HtmlState } from './state.js'

const WAY_OUT = 'or vouch for it with htmlSafe() or <%~ %>'

const TEXT: Slot = { escape: escapeText }
const CLASS: Slot = { escape: (value) => escapeText(typeof value === 'string' ? value : classNames(value)) }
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
  const continuesUrl = url !== null && /^[/?&#]/.test(text)
  return css?.mode === 'code' || continuesUrl ? escapeText(text) : undefined
}

function slotOf (state: HtmlState): Slot | string {
  switch (state.mode) {
    case 'text': return state.held === '\n' ? FIRST_TEXT : TEXT
    case 'comment': case 'declaration': return TEXT
    case 'raw': return rawSlot(state)
    case 'before value': case 'value': return attributeSlot(state)
    case 'tag open': case 'tag name':
      return 'a value cannot be part of a tag name. Write &lt; for a "<" in text, ' +
        `choose between literals (a ? 'h1' : 'h2'), ${WAY_OUT}`
    default:
      return 'a value cannot be an attribute name. Put it in quotes after "=", write optional attributes as ' +
        '<%= attrs({ name: a }) %> or <% if (a) { %>name="<%= a %>"<% } %>, ' +
        `choose between literals (a ? 'checked' : ''), ${WAY_OUT}`
  }
}

function rawSlot (state: HtmlState): Slot | string {
  const { element, held, js } = state
  const isComparison = held === '<' && js !== null && isJsCode(js)
  if (held.startsWith('<') && !isComparison) {
    return `a value after "${held}" could end the <${element}>. Escape the "<" or put a space after it, ${WAY_OUT}`
  }
  if (state.scriptEscape === 'double') {
    return `"<!--" and "<script" hide the end of this script. Write \\x3C for their "<", ${WAY_OUT}`
  }
  if (state.content === 'plain') return held === '\n' ? FIRST_TEXT : TEXT
  return contentSlot(state, (text) => text)
}

function attributeSlot (state: HtmlState): Slot | string {
  if (isPlain(state) && state.quote !== '') return state.content === 'class' ? CLASS : TEXT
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
  if (state.reference === '' || followsAmpersandAsItIs(flushed)) {
    return { escape: (value) => outer(inner.escape(value)), sample: inner.sample }
  }

  // After `&`, the value `quot;` would be a quote. A reference of its own ends the open one.
  return {
    escape: (value) => outer(inner.escape(value)).replace(/^[\w#;]/, toEntity),
    sample: (written) => written === '' ? '' : `&#120;${sampleOf(inner.sample, written)}`
  }
}

/** In `?a=1&<%= name %>` and `x-show="a &&<%= name %>"`, the value is in no string that it could end. */
function followsAmpersandAsItIs ({ url, directive }: HtmlState): boolean {
  return url?.part === 'query' || (directive !== null && !isInString(directive))
}

function innerSlot ({ mode, content, element, js, css, url, directive }: HtmlState): Slot | string {
  if (directive !== null) return directive.isEscaped ? escapedDirectiveSlot(directive) : directiveSlot(directive)
  if (js !== null) return jsSlot(js, content === 'json')
  if (css !== null) return mode !== 'raw' && beginsDeclaration(css) ? DECLARATIONS : cssSlot(css)
  if (url !== null) {
    const slot = urlSlot(url, element === 'img' || content === 'srcset')
    return content === 'srcset' && url.part === 'start' ? { ...slot as Slot, escape: encodeSrcset } : slot
  }
  if (content === 'srcdoc') {
    return 'a value cannot stand in srcdoc, which is a document inside an attribute. ' +
      `Serve that document at a URL for src, ${WAY_OUT}`
  }
  if (content === 'class') return { escape: classNames }
  if (content === 'animation') return { escape: (value) => toText(value).replaceAll(':', '%3A') }
  // A type that a value completes could be any, so the script counts as JavaScript.
  return content === 'type' ? { escape: toText, sample: '?' } : { escape: toText }
}

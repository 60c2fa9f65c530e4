// How a value is written in a directive under `escapeDirectives`. It arrives as the same data, or it is refused.
import { Refusal, type Slot } from '../escaping-context.js'
import { isJsCode, jsSlot, unicodeEscape, type JsState } from '../js.js'
import type { UrlState } from '../url-state.js'
import { encodeUrl, urlSlot } from '../url.js'
import { JsonText, toJsonText, toText, UrlEncoded } from '../value-text.js'
import { asSegment, beginsSegment, directiveSlot, isInString, SPECIAL_IN_CUT_SCRIPT } from './directive-slots.js'
import type { DirectiveState, Sink } from './directives.js'

const IN_PAIRS = 'a value cannot stand among name:value pairs, because htmx 4 has no escapes there. ' +
  'Write JSON with nothing before its brace, as in hx-vals=\'{"id": <%= id %>}\''

const REFUSED_SINKS: Partial<Record<Sink, string>> = {
  html: 'a value in this attribute becomes HTML in the browser. Use x-text or v-text, or vouch for it with htmlSafe()',
  code: 'a value cannot stand in this binding, whose result can run as code. Bind each attribute by its own name',
  url: 'a value cannot begin this binding, which would run a javascript: URL in it. ' +
    "Write a plain attribute, or begin with your own text, as in :href=\"'/users/' + <%= id %>\"",
  appended: 'a value cannot stand in an attribute with :append, because htmx drops every brace in it. ' +
    'Write the whole attribute on this element'
}

/** What `encodeURIComponent` gives. */
const ONE_COMPONENT = /^[\w.!~*'()%-]*$/
const SOCKET_SCHEME = /^ws(?=s?:\/\/)/

/** As in `every <%= seconds %>s`. A comma or a bracket would add a trigger, or code. */
const TRIGGER: Slot = {
  escape (value) {
    const text = toText(value)
    if (/^[\w.-]*$/.test(text)) return text
    throw new Refusal('a value in hx-trigger must be one word or number. For more, choose between literals')
  }
}

/** htmx cuts this code at commas and brackets before it reads it, so a list or an object cannot pass. */
const CUT_VALUE: Slot = {
  escape (value) {
    const json = value instanceof JsonText ? value.text : toJsonText(value)
    if (/^[[{]/.test(json)) throw new Refusal('htmx would cut a list or an object here. Pass a text or a number')
    if (json[0] !== '"') return json[0] === '-' ? ` ${json}` : json
    return `"${(JSON.parse(json) as string).replace(SPECIAL_IN_CUT_SCRIPT, unicodeEscape)}"`
  },
  sample: '0'
}

/** `hx-vals="<%= { id } %>"` */
const WHOLE_OBJECT: Slot = {
  escape (value) {
    const json = value instanceof JsonText ? value.text : toJsonText(value ?? {})
    if (json[0] === '{') return json
    throw new Refusal('a value that is this whole attribute must be an object, such as { id: it.id }')
  },
  sample: '{}'
}

export function escapedDirectiveSlot (state: DirectiveState): Slot | string {
  const { syntax, head, js, url, sink } = state
  const refusal = sink === null ? undefined : REFUSED_SINKS[sink]
  if (refusal !== undefined) return refusal

  switch (syntax) {
    case 'text': return directiveSlot(state)
    case 'url': return escapedUrlSlot(url)
    case 'trigger': return TRIGGER
    case 'pairs': case 'fields': return IN_PAIRS
    case 'object': return head === '' ? WHOLE_OBJECT : IN_PAIRS
  }
  if (isInString(state)) return directiveSlot(state)
  const isComponent = sink === 'component' || sink === 'branch of component'
  if (syntax === 'script' || syntax === 'json') return scriptSlot(js, syntax === 'json', isComponent)
  return isJsCode(js) ? CUT_VALUE : 'htmx would cut a regular expression or a comment here. Put the value in a string'
}

function escapedUrlSlot (url: UrlState): Slot | string {
  const slot = urlSlot(url, false)
  if (typeof slot === 'string' || url.part === 'host' || url.part === 'authority' || url.part === 'scheme') return slot

  function escape (value: unknown): string {
    const text = toText(value)
    if (value instanceof UrlEncoded && ONE_COMPONENT.test(text)) {
      return url.part === 'start' || beginsSegment(url) ? asSegment(value) : text
    }
    // `ws-connect` takes a scheme that `href` has no use for.
    const isSocket = url.part === 'start' && SOCKET_SCHEME.test(text)
    return isSocket ? encodeUrl(text.replace(SOCKET_SCHEME, 'http')).replace('http', 'ws') : (slot as Slot).escape(value)
  }
  return { escape, sample: slot.sample }
}

function scriptSlot (js: JsState, isJson: boolean, isComponent: boolean): Slot | string {
  const slot = jsSlot(js, isJson)
  if (typeof slot === 'string' || !isJsCode(js)) return slot

  function escape (value: unknown): string {
    if (isComponent) assertInert(value)
    return value instanceof JsonText ? value.text : (slot as Slot).escape(value)
  }
  return { escape, sample: slot.sample }
}

function assertInert (value: unknown): void {
  const data = Object(JSON.parse(value instanceof JsonText ? value.text : toJsonText(value))) as Record<string, unknown>
  // As code, this key of a JSON text sets the prototype, which may have an `init` too.
  const setsPrototype = value instanceof JsonText && Object.hasOwn(data, '__proto__')
  const key = setsPrototype ? '__proto__' : ['init', 'destroy'].find((name) => typeof data[name] === 'string')
  if (key === undefined) return
  throw new Refusal(`Alpine would run the text in "${key}". Put the value under a key, as in x-data="{ item: <%= item %> }"`)
}

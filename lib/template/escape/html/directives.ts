// Directives are the attributes that htmx, Alpine or Vue read. This tells what each holds, and follows its text.
import { feedJs, JS_START, type JsState } from '../js.js'
import { feedUrl, URL_START, type UrlState } from '../url-state.js'

export type Syntax =
  | 'script'
  | 'json'
  /** JavaScript that htmx 4 first cuts, also inside strings: `hx-on` at `;` and `->`, and a `js:` URL at `#`. */
  | 'cut script'
  /** `hx-trigger`, outside its brackets. */
  | 'trigger'
  /** The JavaScript in those brackets, which htmx 4 first cuts at commas and brackets. */
  | 'filter'
  /** htmx 4's `name:value` pairs, whose strings have no escapes. */
  | 'pairs'
  /** JSON without its braces, which htmx 4 reads as pairs. */
  | 'fields'
  /** `hx-vals` and its kin, until the first characters tell JSON, pairs and JavaScript apart. */
  | 'object'
  | 'url'
  | 'text'

export interface DirectiveState {
  syntax: Syntax
  /** The text so far, while it may still become `js:` or `javascript:`. After those, htmx runs the rest. */
  head: string | null
  /** Whether a value wrote some of `head`. */
  headHasValue: boolean
  js: JsState
  url: UrlState
  /** The option `escapeDirectives`. */
  isEscaped: boolean
  /** Under that option, what the library goes on to do with the attribute's result. */
  sink: Sink | null
}

export type Sink =
  /** It becomes markup, as in `x-html`. */
  | 'html'
  /** It becomes a handler, a directive or any attribute, as in `:onclick` and `x-bind`. */
  | 'code'
  /** It becomes a URL, as in `:href`, and a value here could begin that. */
  | 'url'
  /** The same, after a text of the template's own. */
  | 'rest of url'
  /** Alpine runs the `init` of `x-data`, also if that is a text. A value here could bring one. */
  | 'component'
  /** The same, after a key. */
  | 'field of component'
  /** The same, after a `?`. From there on, a colon need not follow a key. */
  | 'branch of component'
  /** htmx 4 joins it to a parent's text, and drops every brace. */
  | 'appended'

/** What an attribute of this name may do with its value. */
type RiskOf = (attribute: string) => 'code' | 'url' | null

/** In a sample, this tells that the text after it comes from a value. */
export const FROM_VALUE = '\x02'

const SCRIPT_PREFIXES = ['js:', 'javascript:']

// One test for `class`, `href` and their like saves trying each pattern below.
const ORDINARY_NAME = /^[a-z]+$/

const BOUND_NAME = /^(?:[:.]|[xv]-bind:)([^.]+)/

// The first match counts. A name may go on with more parts, as in `x-on:click.once` and `hx-vals:inherited`.
const SYNTAX_BY_NAME: ReadonlyArray<[RegExp, Syntax]> = [
  [/^[@:.#]|^v-/, 'script'],
  [/^x-(?:data|init|effect|on|bind|model|modelable|text|html|show|if|for|id)(?:$|[:.])/, 'script'],
  // Alpine's own plugins.
  [/^x-(?:anchor|intersect|mask:dynamic|resize|sort|trap)(?:$|[:.])/, 'script'],
  [/^hx-on$/, 'cut script'],
  [/^hx-(?:on|vars|live)\b/, 'script'],
  [/^hx-trigger\b/, 'trigger'],
  [/^hx-(?:vals|headers|request|config)\b/, 'object'],
  [/^hx-(?:get|post|put|patch|delete|query|action|push-url|replace-url)\b|^(?:hx-)?(?:sse|ws)[:-]connect$/, 'url'],
  [/^hx-confirm\b/, 'text']
]

/** The state at the start of this attribute's value, if it is a directive. */
export function startDirective (attribute: string, isEscaped: boolean, riskOf: RiskOf): DirectiveState | null {
  if (ORDINARY_NAME.test(attribute)) return null
  const name = attribute.replace(/^data-(?=hx-|x-|sse-|ws-)/, '')
  const syntax = SYNTAX_BY_NAME.find(([names]) => names.test(name))?.[1]
  if (syntax === undefined) return null
  const takesPrefix = syntax === 'object' || syntax === 'url' || syntax === 'text'
  const head = takesPrefix ? '' : null
  const sink = isEscaped ? sinkOf(name, riskOf) : null
  return { syntax, head, headHasValue: false, js: { ...JS_START }, url: { ...URL_START }, isEscaped, sink }
}

function sinkOf (name: string, riskOf: RiskOf): Sink | null {
  if (name.startsWith('hx-')) return name.endsWith(':append') ? 'appended' : null
  const bound = BOUND_NAME.exec(name)?.[1]
  if (/^[xv]-html/.test(name) || /^(?:(?:inner|outer)-?html|srcdoc)$/.test(bound ?? '')) return 'html'
  if (/^[xv]-(?:bind|on)(?:$|\.)/.test(name)) return 'code'
  if (bound === undefined) return name === 'x-data' ? 'component' : null

  const syntax = startDirective(bound, false, riskOf)?.syntax
  if (syntax === undefined) return riskOf(bound)
  return syntax === 'url' || syntax === 'text' ? 'url' : 'code'
}

export function copyDirective (state: DirectiveState): DirectiveState {
  return { ...state, js: { ...state.js }, url: { ...state.url } }
}

export function mayBecomeScriptPrefix (text: string): boolean {
  return SCRIPT_PREFIXES.some((prefix) => prefix.startsWith(text))
}

export function hasScriptPrefix (text: string): boolean {
  return SCRIPT_PREFIXES.some((prefix) => text.startsWith(prefix))
}

/** Gives the text to write in place of `char`, where `char` would complete a `js:` that a value began. */
export function feedDirective (state: DirectiveState, char: string): string | undefined {
  if (state.isEscaped && state.syntax === 'url') return feedEscapedUrl(state, char)
  if (state.head !== null) return feedHead(state, state.head, char)
  feedBody(state, char)
  return undefined
}

/** No value can write the colon of a scheme here, so a `js:` is the template's own. */
function feedEscapedUrl (state: DirectiveState, char: string): string | undefined {
  const text = state.head === null ? null : state.head + char
  if (text !== null && hasScriptPrefix(text)) {
    Object.assign(state, { syntax: 'cut script', head: null })
    return undefined
  }
  state.head = text !== null && mayBecomeScriptPrefix(text) ? text : null
  return feedUrl(state.url, char)
}

function feedHead (state: DirectiveState, head: string, char: string): string | undefined {
  const text = head + char
  if (char === FROM_VALUE) {
    state.headHasValue = true
  } else if (hasScriptPrefix(text)) {
    state.head = null
    if (state.headHasValue) return ` ${char}`
    state.syntax = state.syntax === 'url' ? 'cut script' : 'script'
  } else if (mayBecomeScriptPrefix(text)) {
    state.head = text
  } else if (text.trim() !== '' || state.syntax !== 'object' || state.isEscaped) {
    state.head = null
    if (state.syntax === 'object') state.syntax = objectSyntax(text[0])
    for (const each of text) feedBody(state, each)
  }
  return undefined
}

/** After white space, htmx 2 still reads JSON, and htmx 4 reads pairs. */
function objectSyntax (first: string): Syntax {
  if (first === '{') return 'json'
  return first === '"' ? 'fields' : 'pairs'
}

function feedBody (state: DirectiveState, char: string): void {
  const { syntax, js } = state
  if (/\S/.test(char)) state.sink = sinkAfter(state, char)
  if (syntax === 'text') return
  if (syntax === 'url') {
    feedUrl(state.url, char)
  } else if (syntax === 'trigger') {
    if (char === '[') state.syntax = 'filter'
  } else if (syntax === 'filter' && char === ']' && js.mode === 'code' && js.stack === '') {
    state.syntax = 'trigger'
    state.js = { ...JS_START }
  } else {
    feedJs(js, char)
    // A filter ends at the bracket that matches its first, so brackets count as parentheses do.
    if (syntax === 'filter' && js.mode === 'code') js.stack = stackAfterBracket(js.stack, char)
  }
}

function sinkAfter ({ sink, js: { mode, stack } }: DirectiveState, char: string): Sink | null {
  if (sink === 'url' || sink === 'rest of url') {
    // After one of these operators, another URL may begin.
    if (mode === 'code') return /[?:,|&;=]/.test(char) ? 'url' : sink
    // Past one of these in a string, no value can choose the scheme.
    return '\'"`'.includes(mode) && '/?#:'.includes(char) ? 'rest of url' : sink
  }
  if (sink !== 'component' && sink !== 'field of component') return sink
  if (char === '?' && mode === 'code') return 'branch of component'
  return char === ':' && stack.endsWith('{') ? 'field of component' : 'component'
}

function stackAfterBracket (stack: string, char: string): string {
  if (char === '[') return `${stack}[`
  return char === ']' ? stack.slice(0, -1) : stack
}

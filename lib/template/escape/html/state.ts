import type { CssState } from '../css.js'
import type { JsState } from '../js.js'
import type { UrlState } from '../url-state.js'
import { copyDirective, type DirectiveState } from './directives.js'

/** The language of an attribute's value or of an element's raw text. The first three are all plain text. */
export type Content =
  | 'plain' | 'class' | 'boolean'
  | 'url' | 'srcset' | 'js' | 'json' | 'css' | 'srcdoc' | 'animation' | 'type'

/** The states of the HTML tokenizer (WHATWG HTML, section 13.2.5), merged where escaping is the same. */
export type Mode =
  | 'text' | 'raw' | 'comment' | 'declaration'
  | 'tag open' | 'tag name' | 'tag'
  | 'name' | 'after name' | 'before value' | 'value'

export interface HtmlState {
  mode: Mode
  /** The open tag, or the element whose raw text this is. An end tag begins with `/`. */
  element: string
  /**
   * The attribute name being read, or the end of the text so far if it may be the start of a delimiter.
   * Between attributes, it is the last character unless that is white space.
   */
  held: string
  /** The quote around the attribute value. */
  quote: string
  content: Content
  /** A character reference that has begun. */
  reference: string
  /** A <script>'s first `type`. */
  scriptType: string | null
  /** A <script> is `escaped` after `<!--`. A `<script` in there makes that `double`, which hides the next end tag. */
  scriptEscape: 'none' | 'escaped' | 'double'
  /** How many <svg> and <math> are open. */
  foreignDepth: number
  /** In `<!--[if mso]>`, which is markup to Outlook and a comment to browsers: the start of a `-->` so far. */
  conditional: string | null
  js: JsState | null
  css: CssState | null
  url: UrlState | null
  /** In an attribute of htmx, Alpine or Vue. To the browser its content is plain. */
  directive: DirectiveState | null
  /** The option `escapeDirectives`. */
  escapesDirectives: boolean
}

export const HTML_START: Readonly<HtmlState> = {
  mode: 'text',
  element: '',
  held: '',
  quote: '',
  content: 'plain',
  reference: '',
  scriptType: null,
  scriptEscape: 'none',
  foreignDepth: 0,
  conditional: null,
  js: null,
  css: null,
  url: null,
  directive: null,
  escapesDirectives: false
}

/** In a sample, this stands for a value that printed nothing where an unquoted attribute value begins. */
export const EMPTY_VALUE = '\x01'

/** Whether the text here is in no language of its own. */
export function isPlain ({ content, directive }: HtmlState): boolean {
  return isPlainContent(content) && directive === null
}

export function isPlainContent (content: Content): boolean {
  return content === 'plain' || content === 'class' || content === 'boolean'
}

export function copyState (state: HtmlState): HtmlState {
  const { js, css, url, directive } = state
  return {
    ...state,
    js: js && { ...js },
    css: css && { ...css },
    url: url && { ...url },
    directive: directive && copyDirective(directive)
  }
}

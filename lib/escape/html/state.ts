import type { CssState } from '../css.js'
import type { JsState } from '../js.js'
import type { UrlState } from '../url.js'
import type { DirectiveState } from './directives.js'

/** The language of an attribute's value or of an element's raw text. */
export type Content = 'plain' | 'url' | 'srcset' | 'js' | 'json' | 'css' | 'srcdoc' | 'animation' | 'type'

/** The states of the HTML tokenizer (WHATWG HTML, section 13.2.5), merged where escaping does not tell them apart. */
export type Mode =
  'text' | 'tag open' | 'tag name' | 'tag' | 'name' | 'after name' | 'before value' | 'value' | 'raw' | 'comment' | 'declaration'

export interface HtmlState {
  mode: Mode
  /** The open tag, or the element whose raw text this is. An end tag begins with `/`. */
  element: string
  /** The attribute name being read, or the end of the text so far if it may be the start of a delimiter. */
  held: string
  /** The quote around the attribute value. */
  quote: string
  content: Content
  /** A character reference that has begun. */
  reference: string
  /** A <script>'s first `type`. */
  scriptType: string | null
  /** In a <script>: 1 after `<!--`, and 2 after a `<script` in there, which hides the next end tag. */
  hiding: number
  /** How many <svg> and <math> are open. */
  foreign: number
  /** In `<!--[if mso]>`, which is markup to Outlook and a comment to browsers: the start of a `-->` so far. */
  conditional: string | null
  js: JsState | null
  css: CssState | null
  url: UrlState | null
  /** In an attribute of htmx, Alpine or Vue. To the browser its content is plain. */
  directive: DirectiveState | null
}

export const HTML_START: Readonly<HtmlState> = {
  mode: 'text',
  element: '',
  held: '',
  quote: '',
  content: 'plain',
  reference: '',
  scriptType: null,
  hiding: 0,
  foreign: 0,
  conditional: null,
  js: null,
  css: null,
  url: null,
  directive: null
}

/** In a sample, this stands for a value that printed nothing where an unquoted attribute value begins. */
export const EMPTY_VALUE = '\x01'

/** Whether the text here is in no language of its own. */
export function isPlain ({ content, directive }: HtmlState): boolean {
  return content === 'plain' && directive === null
}

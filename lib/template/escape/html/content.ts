// The languages inside HTML: which one an attribute or element holds, and how text reaches its lexer.
import { entities } from '../../../base/libraries.js'
import { CSS_START, feedCss } from '../css.js'
import { feedJs, JS_START } from '../js.js'
import { feedUrl, URL_START } from '../url-state.js'
import { feedDirective } from './directives.js'
import { feedSrcset } from './srcset.js'
import type { Content, HtmlState } from './state.js'

const URL_ATTRIBUTES = new Set([
  'action', 'background', 'cite', 'formaction', 'href', 'longdesc', 'ping', 'poster', 'src', 'usemap',
  'xlink:href', 'xml:base',
  // On any other element, a custom one above all, these names are ordinary.
  'html manifest', 'object data', 'object codebase', 'object classid', 'object archive'
])
/** Such an attribute is on if it is there, whatever its value. */
export const BOOLEAN_ATTRIBUTES = new Set(`
  allowfullscreen alpha async autofocus autoplay checked controls default defer disabled disablepictureinpicture
  disableremoteplayback formnovalidate hidden inert ismap itemscope loop multiple muted nomodule novalidate open
  playsinline readonly required reversed selected shadowrootclonable shadowrootcustomelementregistry
  shadowrootdelegatesfocus shadowrootserializable
`.trim().split(/\s+/))
// These set another attribute, which may be an href.
const ANIMATION = /^(?:animate|set) (?:to|from|by|values)$/

const JSON_TYPE = /[/+]json$|^(?:importmap|speculationrules)$/
const MEDIA_TYPE = /^(?:text|application)\/[\w.+-]+$/

// These keep the number of states small. No real type or reference is longer.
const MAX_TYPE = 60
const MAX_REFERENCE = 40

export function attributeContent (element: string, name: string): Content {
  if (name.startsWith('on')) return 'js'
  if (name === 'class') return 'class'
  if (BOOLEAN_ATTRIBUTES.has(name)) return 'boolean'
  if (name === 'style') return 'css'
  if (name === 'srcdoc') return 'srcdoc'
  if (name === 'srcset' || name === 'imagesrcset') return 'srcset'
  if (name === 'type' && element === 'script') return 'type'
  if (ANIMATION.test(`${element} ${name}`)) return 'animation'
  return URL_ATTRIBUTES.has(name) || URL_ATTRIBUTES.has(`${element} ${name}`) ? 'url' : 'plain'
}

/** Whether the attribute may run its value. An image's URL does not, and a computed name may be any. */
export function riskOf (element: string, name: string): 'code' | 'url' | null {
  const content = attributeContent(element, name)
  if (content === 'js' || name.startsWith('[')) return 'code'
  return content === 'url' && element !== 'img' ? 'url' : null
}

/** A script counts as JavaScript unless its type is known to be something else. */
export function scriptContent (type: string | null): Content {
  const mediaType = (type ?? '').split(';', 1)[0].trim()
  if (JSON_TYPE.test(mediaType)) return 'json'
  return MEDIA_TYPE.test(mediaType) && !/script|babel|jsx/.test(mediaType) ? 'plain' : 'js'
}

export function beginContent (state: HtmlState, content: Content): void {
  state.content = content
  state.reference = ''
  state.js = content === 'js' || content === 'json' ? { ...JS_START } : null
  state.css = content === 'css' ? { ...CSS_START } : null
  state.url = content === 'url' || content === 'srcset' ? { ...URL_START } : null
  state.directive = null
}

/** Feeds a character of text in which the browser decodes references first. It may give a replacement. */
export function feedEncoded (state: HtmlState, char: string): string | undefined {
  if (state.reference !== '' && /[\w#;]/.test(char) && state.reference.length < MAX_REFERENCE) {
    state.reference += char
    if (char === ';') flushReference(state)
    return undefined
  }
  flushReference(state, char)
  if (char !== '&') return feedContent(state, char)
  state.reference = char
  return undefined
}

/** `next` matters, because `&copy=` in an attribute is no reference. */
export function flushReference (state: HtmlState, next = ' '): void {
  const { reference } = state
  if (reference === '') return
  state.reference = ''
  const terminated = reference + (next === '=' ? '=' : ' ')
  const decoded = reference === '&' ? reference : entities().decodeHTMLAttribute(terminated).slice(0, -1)
  for (let i = 0; i < decoded.length; i++) feedContent(state, decoded[i])
}

export function feedContent (state: HtmlState, char: string): string | undefined {
  const { content, js, css, url, directive } = state
  if (url !== null) return content === 'url' ? feedUrl(url, char) : feedSrcset(url, char)
  if (directive !== null) return feedDirective(directive, char)
  if (js !== null) feedJs(js, char)
  else if (css !== null) feedCss(css, char)
  else if (content === 'type') state.scriptType = `${state.scriptType}${char.toLowerCase()}`.slice(0, MAX_TYPE)
  return undefined
}

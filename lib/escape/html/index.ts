import type { Format } from '../../../types/core.js'
import { beginsDeclaration, cssName, cssPath } from '../css.js'
import { isJsCode, jsName, jsonAsScript } from '../js.js'
import { Place } from '../place.js'
import { pathIn } from '../url.js'
import { unescapedIn } from './directive-slots.js'
import { htmlSlot, ownText } from './slots.js'
import { HTML_START, type HtmlState } from './state.js'
import { readHtml } from './tokenizer.js'

function name ({ mode, element, quote, content, js, css }: HtmlState): string {
  const inner = js !== null ? `${jsName(js)} in ` : css !== null ? `${cssName(css)} in ` : ''
  if (mode === 'raw') return `${inner}<${element}>`
  if (mode === 'value' && quote !== '') return `${inner}a ${quote}quoted${quote} ${content} attribute`
  return mode === 'text' ? 'text' : mode === 'comment' ? 'a comment' : 'a tag'
}

/** A script, style sheet or JSON partial stays code inside its own element, which it cannot end. */
function adopt ({ mode, content, js, css }: HtmlState, format: Format, text: string): string | undefined {
  if (mode !== 'raw') return undefined
  if (format === 'css') return css?.mode === 'code' ? text.replace(/<\/(?=style)/gi, '<\\/') : undefined
  if (js === null || !isJsCode(js)) return undefined
  if (format === 'json') return jsonAsScript(text, content === 'json')
  return format === 'js' ? text.replace(/<(?=\/script|!--)/gi, '\\u003c') : undefined
}

function path ({ url, css, reference }: HtmlState, encoded: string): string | undefined {
  if (reference !== '') return undefined
  return url !== null ? pathIn(url, encoded) : css !== null ? cssPath(css, encoded) : undefined
}

function unlikeEta ({ mode, url, css, js }: HtmlState): string | undefined {
  if (url?.part === 'query') return "a value in a URL's query is percent-encoded. For a whole query, pass a URLSearchParams, and do not encode a value yourself"
  if ((url !== null && url.part !== 'start') || css?.url === 'rest') return "a value in a URL's path is one segment, so its slashes become %2F. To keep them, write urlPath(…)"
  if (js !== null && isJsCode(js)) return 'a value in a script is written as JSON, so text gains quotes. To write code, use <%~ %> with text that you trust'
  if (css === null || !beginsDeclaration(css)) return undefined
  return mode === 'raw'
    ? 'a value in <style> cannot be a rule or a declaration. To write CSS, use <%~ %> with text that you trust'
    : 'text as a whole style is ignored by the browser. Pass an object, such as { color: it.color }'
}

export const htmlStart = Place.start<HtmlState>({
  read: readHtml,
  slot: htmlSlot,
  name,
  isOpen: ({ mode }) => mode === 'text',
  own: ownText,
  adopt,
  path,
  traits: (state) => ({
    unlikeEta: unlikeEta(state),
    unescaped: state.directive === null ? undefined : unescapedIn(state.directive)
  })
}, HTML_START)

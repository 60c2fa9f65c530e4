import type { Format } from '../../../../types/core.js'
import { beginsDeclaration, cssName, cssPath } from '../css.js'
import { isJsCode, jsName, jsonAsScript } from '../js.js'
import { Place } from '../place.js'
import { pathIn } from '../url.js'
import { unescapedIn } from './directive-slots.js'
import { htmlSlot, ownText } from './slots.js'
import { HTML_START, type HtmlState } from './state.js'
import { readHtml } from './tokenizer.js'

const UNLIKE_ETA = {
  query: "a value in a URL's query is percent-encoded. " +
    'For a whole query, pass a URLSearchParams, and do not encode a value yourself',
  path: "a value in a URL's path is one segment, so its slashes become %2F. To keep them, write urlPath(…)",
  script: 'a value in a script is written as JSON, so text gains quotes. ' +
    'To write code, use <%~ %> with text that you trust',
  styleElement: 'a value in <style> cannot be a rule or a declaration. ' +
    'To write CSS, use <%~ %> with text that you trust',
  styleAttribute: 'text as a whole style is ignored by the browser. Pass an object, such as { color: it.color }'
}

/** A directive is named as any plain attribute is, so branches may end in either. */
function name (state: HtmlState): string {
  const { mode, element, quote, content } = state
  if (mode === 'raw') return `${innerName(state)}<${element}>`
  if (mode === 'value' && quote !== '') return `${innerName(state)}a ${quote}quoted${quote} ${content} attribute`
  if (mode === 'comment') return 'a comment'
  return mode === 'text' ? 'text' : 'a tag'
}

function innerName ({ js, css }: HtmlState): string {
  if (js !== null) return `${jsName(js)} in `
  return css === null ? '' : `${cssName(css)} in `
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
  if (url !== null) return pathIn(url, encoded)
  return css === null ? undefined : cssPath(css, encoded)
}

function unlikeEta ({ mode, url, css, js }: HtmlState): string | undefined {
  if (url?.part === 'query') return UNLIKE_ETA.query
  if ((url !== null && url.part !== 'start') || css?.url === 'rest') return UNLIKE_ETA.path
  if (js !== null && isJsCode(js)) return UNLIKE_ETA.script
  if (css === null || !beginsDeclaration(css)) return undefined
  return mode === 'raw' ? UNLIKE_ETA.styleElement : UNLIKE_ETA.styleAttribute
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

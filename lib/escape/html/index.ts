import type { Format } from '../../../types/core.js'
import { cssName } from '../css.js'
import { isJsCode, jsName, jsonAsScript } from '../js.js'
import { Place } from '../place.js'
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

export const htmlStart = Place.start<HtmlState>({
  read: readHtml,
  slot: htmlSlot,
  name,
  isOpen: ({ mode }) => mode === 'text',
  own: ownText,
  adopt
}, HTML_START)

import type { Format } from '../../../../types/core.js'
import { beginsDeclaration, cssName, cssPath } from '../css.js'
import { isJsCode, jsName, jsonAsScript } from '../js.js'
import { EscapingContext, type InnerPart, type Traits } from '../escaping-context.js'
import { pathIn } from '../url.js'
import { holdsCode, unescapedPartOf } from './directive-slots.js'
import { htmlSlot, ownText } from './slots.js'
import { HTML_START, isPlainContent, type HtmlState } from './state.js'
import { readHtml } from './tokenizer.js'

/** A directive is named as any plain attribute is, so branches may end in either. */
function name (state: HtmlState): string {
  const { mode, element, quote, content } = state
  if (mode === 'raw') return `${innerName(state)}<${element}>`
  const kind = isPlainContent(content) ? 'plain' : content
  if (mode === 'value' && quote !== '') return `${innerName(state)}a ${quote}quoted${quote} ${kind} attribute`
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

function path ({ url, css, directive, reference }: HtmlState, encoded: string): string | undefined {
  if (reference !== '') return undefined
  if (url !== null) return pathIn(url, encoded)
  if (directive?.isEscaped === true && directive.syntax === 'url') return pathIn(directive.url, encoded)
  return css === null ? undefined : cssPath(css, encoded)
}

function innerPartOf ({ mode, url, css, js }: HtmlState): InnerPart | undefined {
  if (url?.part === 'query') return 'query'
  if ((url !== null && url.part !== 'start') || css?.url === 'rest') return 'path'
  if (js !== null && isJsCode(js)) return 'script'
  if (css === null || !beginsDeclaration(css)) return undefined
  return mode === 'raw' ? 'style element' : 'style attribute'
}

function nextAttributeOf ({ mode, held, element }: HtmlState): Traits['nextAttribute'] {
  if (element.startsWith('/')) return undefined
  if (mode === 'after name' || (mode === 'tag' && held === '')) return 'here'
  return mode === 'tag' || mode === 'tag name' || mode === 'name' ? 'after a space' : undefined
}

function traits (state: HtmlState): Traits {
  const { content, directive, js } = state
  return {
    innerPart: innerPartOf(state),
    unescapedAs: directive === null ? undefined : unescapedPartOf(directive),
    isDirective: directive !== null,
    nextAttribute: nextAttributeOf(state),
    attribute: content === 'class' || content === 'boolean' ? content : undefined,
    holdsCode: js !== null || content === 'srcdoc' || (directive !== null && holdsCode(directive))
  }
}

const machine = {
  read: readHtml,
  slot: htmlSlot,
  name,
  isOpen: ({ mode }: HtmlState) => mode === 'text',
  own: ownText,
  adopt,
  path,
  traits
}

export const htmlStart = EscapingContext.start<HtmlState>(machine, HTML_START)
/** Under the option `escapeDirectives`. */
export const htmlStartWithDirectives = EscapingContext.start(machine, { ...HTML_START, escapesDirectives: true })

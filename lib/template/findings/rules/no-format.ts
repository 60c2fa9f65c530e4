// HTML in a template that has no format, and so renders as `txt`, with nothing escaped.
import type { Rule } from '../rule.js'

const COMMON_ELEMENTS = 'html|body|div|span|p|a|b|i|em|strong|h[1-6]|ul|ol|li|table|td|form|script|title'
const HTML_TAG = new RegExp(`<!doctype html|</(?:${COMMON_ELEMENTS})>`, 'i')

export const noFormat: Rule = {
  name: 'no-format',
  severity: 'note',
  find ({ template, format, program: { source } }) {
    const tag = template.format === undefined && format === 'txt' ? HTML_TAG.exec(source.text) : null
    if (tag === null) return []
    const problem = 'it holds HTML tags but has no format, so it renders as txt, unescaped'
    const message = `${problem}. Name it "${template.name}.html" or set defaultFormat`
    return [{ range: source.range(tag.index, tag.index + tag[0].length), message }]
  }
}

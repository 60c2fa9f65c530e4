// A tag of another template language, which is printed as text: `{{ it.name }}`.
import type { Analysis } from '../../analysis/analysis.js'
import { matchesInOutput } from '../output-text.js'
import type { Rule } from '../rule.js'
import { isUnfilledInText } from './unfilled-string.js'

const FIELD = /(?<![\w$.-])(?<name>it|request)\.[\w$]/.source
/** As in Handlebars, Liquid and JavaScript. */
const TAG = `(?:\\{\\{\\{?|\\{%|\\$\\{)[^{}\\n]{0,40}?${FIELD}[^{}\\n]{0,200}\\}{1,3}`
/** Scripts and examples of code have their own use for the braces. */
const HTML_CODE = /<(script|pre|code)\b[^]*?(?:<\/\1|$)|\son\w+=(?:"[^"]*|'[^']*)/.source
const MARKDOWN_CODE = /```[^]*?(?:```|$)|`[^`\n]*`/.source

const IN_TEXT = new RegExp(`${HTML_CODE}|${TAG}`, 'g')
const IN_MARKDOWN = new RegExp(`${HTML_CODE}|${MARKDOWN_CODE}|${TAG}`, 'g')
const ONE_FIELD = /^(?:\{\{|\$\{) *([\w$.]+) *\}+$/

export const foreignTag: Rule = {
  name: 'foreign-tag',
  severity: 'note',
  find (analysis) {
    const { format, program: { source } } = analysis
    if (format === 'js' || !/\{[{%]|\$\{/.test(source.text)) return []

    return matchesInOutput(format === 'md' ? IN_MARKDOWN : IN_TEXT, analysis, true).flatMap(({ match, range }) => {
      const [tag] = match
      const name = match.groups?.name
      if (name === undefined || isUnfilledInText(tag, format) || isOfBrowser(name, tag, analysis)) return []
      const field = ONE_FIELD.exec(tag)?.[1]
      const fix = field && `<%= ${field} %>`
      const own = fix ?? (tag.startsWith('{%') ? '<% … %>' : '<%= … %>')
      return { range: range(), message: `"${tag}" is printed as text. Write it as ${own}`, fix }
    })
  }
}

/** Vue fills in `{{ it.name }}` below `v-for="it in items"`. Any name may be its own if the page has its directives. */
function isOfBrowser (name: string, tag: string, { program: { source } }: Analysis): boolean {
  const directive = tag.startsWith('$') ? '\\s(?:[:@]|x-|v-)[\\w:.-]+' : '\\s(?:v-[\\w:.-]+|ng-repeat)'
  return new RegExp(`${directive}=(?:"[^"]*|'[^']*)\\b${name}\\b`).test(source.text)
}

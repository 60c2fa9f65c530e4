// HTML with a quote, a tag, a comment or a script that is never closed: `<a href="/>Home</a>`.
import type { Remark } from '../../faults.js'
import type { Code } from '../../analysis/analysis.js'
import { unlessPartial } from '../partials.js'
import type { StoreRule } from '../rule.js'
import { matchesInOutput, SECTION } from '../output-text.js'

const TAG_SO_FAR = /<[a-z][^\s<>]*(?:\s+[^\s<>"=]+(?:="[^"<]*")?)*?/
/** A value that ends where that of another attribute begins, as in `class="a id="b"`. */
const RUNS_INTO_NEXT = /\s+(?<name>[\w:-]+)="[^"]*\s[\w:-]+="(?![\s>]|\/>|$)/
const SCRIPT = /<script\b[^]*?(?:<\/script|$)/
const OPEN_QUOTE = new RegExp(`${SECTION.source}|${SCRIPT.source}|${TAG_SO_FAR.source}${RUNS_INTO_NEXT.source}`, 'g')

export const unclosedHtml: StoreRule<Remark & { isAtEnd?: boolean }> = {
  name: 'unclosed-html',
  severity: 'warning',
  find (code) {
    // A template with no format of its own takes that of each call.
    if (code.template.format !== 'html') return []
    const quotes = openQuotes(code)
    return quotes.length > 0 ? quotes.slice(0, 1) : openEnd(code).map((remark) => ({ ...remark, isAtEnd: true }))
  },
  confirm: ({ message, isAtEnd }, store, template) => isAtEnd ? unlessPartial(message, template, store) : message
}

function openQuotes (code: Code): Remark[] {
  return matchesInOutput(OPEN_QUOTE, code).flatMap(({ match, line }) => {
    const name = match.groups?.name
    return name === undefined ? [] : { line, message: `the value of "${name}" lacks its closing quote` }
  })
}

function openEnd (code: Code): Remark[] {
  const { endPlaces, template } = code
  if (endPlaces.length === 0 || endPlaces.some(({ isOpen }) => isOpen) || code.uses('output').length > 0) return []
  const line = template.source.trimEnd().split(/\r\n?|\n/).length
  return [{ line, message: `the HTML ends inside ${endPlaces[0].name}` }]
}

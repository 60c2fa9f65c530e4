// HTML with a quote, a tag, a comment or a script that is never closed: `<a href="/>Home</a>`.
import type { Analysis } from '../../analysis/analysis.js'
import { contextsOf } from '../../analysis/escaping-contexts.js'
import type { Found, Wording } from '../finding.js'
import { matchesInOutput, SECTION } from '../output-text.js'
import { unlessPartial } from '../partials.js'
import type { StoreRule } from '../rule.js'

const TAG_SO_FAR = /<[a-z][^\s<>]*(?:\s+[^\s<>"=]+(?:="[^"<]*")?)*?/
/** A value that ends where that of another attribute begins, as in `class="a id="b"`. */
const RUNS_INTO_NEXT = /\s+(?<name>[\w:-]+)="[^"]*\s[\w:-]+="(?![\s>]|\/>|$)/
const SCRIPT = /<script\b[^]*?(?:<\/script|$)/
const OPEN_QUOTE = new RegExp(`${SECTION.source}|${SCRIPT.source}|${TAG_SO_FAR.source}${RUNS_INTO_NEXT.source}`, 'g')

export const unclosedHtml: StoreRule<Wording & { isAtEnd?: boolean }> = {
  name: 'unclosed-html',
  severity: 'warning',
  find (analysis) {
    // A template with no format of its own takes that of each call.
    if (analysis.template.format !== 'html') return []
    const quotes = openQuotes(analysis)
    return quotes.length > 0 ? quotes.slice(0, 1) : openEnd(analysis).map((found) => ({ ...found, isAtEnd: true }))
  },
  confirm: ({ message, isAtEnd }, store, template) => isAtEnd ? unlessPartial(message, template, store) : { message }
}

function openQuotes (analysis: Analysis): Found[] {
  return matchesInOutput(OPEN_QUOTE, analysis).flatMap(({ match, range }) => {
    const name = match.groups?.name
    return name === undefined ? [] : { range: range(), message: `the value of "${name}" lacks its closing quote` }
  })
}

function openEnd (analysis: Analysis): Found[] {
  const { atEnd } = contextsOf(analysis)
  if (atEnd.length === 0 || atEnd.some(({ isOpen }) => isOpen) || analysis.uses('output').length > 0) return []
  const { source } = analysis.program
  return [{ range: source.range(source.text.trimEnd().length), message: `the HTML ends inside ${atEnd[0].name}` }]
}

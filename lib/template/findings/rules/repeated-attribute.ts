// An attribute that stands twice in one tag: `<a id="1" id="2"/>`. XML forbids it, and HTML drops the second.
import { matchesInOutput, SECTION, VALUE } from '../output-text.js'
import type { Rule } from '../rule.js'

const ATTRIBUTE = /\s+([^\s<>"'=/]+)\s*=\s*(?:"[^"<]*"|'[^'<]*')/g
const START_TAG = new RegExp(`${SECTION.source}|<[^\\s<>!?/]+(?<attributes>(?:${ATTRIBUTE.source}){2,})`, 'g')

export const repeatedAttribute: Rule = {
  name: 'repeated-attribute',
  severity: 'warning',
  find (analysis) {
    if (analysis.format !== 'xml' && analysis.format !== 'html') return []
    return matchesInOutput(START_TAG, analysis).flatMap(({ match, range }) => {
      const names = [...(match.groups?.attributes ?? '').matchAll(ATTRIBUTE)].map(([, name]) => name)
      const repeated = names.find((name, i) => names.indexOf(name) < i && !name.includes(VALUE))
      if (repeated === undefined) return []
      return { range: range(), message: `the attribute "${repeated}" stands twice in one tag` }
    })
  }
}

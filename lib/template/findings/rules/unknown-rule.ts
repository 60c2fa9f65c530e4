// An `allow` that names no rule, and so allows nothing: `allow: [unknown-nmae]`.
import { suggest } from '../../../base/nearest.js'
import { fieldsReadFrom } from '../../analysis/summary.js'
import { allowancesOf } from '../allow.js'
import type { Rule } from '../rule.js'

const NAME = 'unknown-rule'

export function unknownRule (otherRules: readonly string[]): Rule {
  const known = [...otherRules, NAME]
  return {
    name: NAME,
    severity: 'warning',
    find (analysis) {
      const unknown = allowancesOf(analysis).filter(({ rule }) => !known.includes(rule))
      if (unknown.length === 0) return []
      // A template that reads `meta.allow` has its own use for the key, such as an Allow header.
      const ownsKey = fieldsReadFrom('meta', analysis).known.includes('allow')
      return unknown
        .filter(({ range }) => !ownsKey || range.line >= analysis.template.firstLine)
        .map(({ rule, range }) => ({ range, message: `there is no rule "${rule}" to allow${suggest(rule, known)}` }))
    }
  }
}

// An `allow` that names no rule, and so allows nothing: `allow: [unknown-nmae]`.
import { suggest } from '../../../base/nearest.js'
import { allowancesOf } from '../allow.js'
import type { Rule } from '../rule.js'
import { fieldsReadFrom } from '../../analysis/summary.js'

const NAME = 'unknown-rule'
/** These are run by the check command, in typecheck/. */
const OF_EXPECTS = ['expected-field', 'expected-value', 'expected-xml-name', 'expects-shape']

export function unknownRule (otherRules: readonly string[]): Rule {
  const known = [...otherRules, ...OF_EXPECTS, NAME]
  return {
    name: NAME,
    severity: 'warning',
    find (code) {
      const unknown = allowancesOf(code).filter(({ rule }) => !known.includes(rule))
      if (unknown.length === 0) return []
      // A template that reads `meta.allow` has its own use for the key, such as an Allow header.
      const ownsKey = fieldsReadFrom('meta', code).known.includes('allow')
      return unknown
        .filter(({ line }) => !ownsKey || line >= code.template.firstLine)
        .map(({ rule, line }) => ({ line, message: `there is no rule "${rule}" to allow${suggest(rule, known)}` }))
    }
  }
}

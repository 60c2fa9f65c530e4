// A key that the default locale lacks: `T('wlcome')`.
import { callsTaking } from '../../analysis/calls.js'
import { literalText } from '../../parse/ast.js'
import type { StoreRule } from '../rule.js'

export const missingTranslation: StoreRule<{ key: string }> = {
  name: 'missing-translation',
  severity: 'error',
  find: (analysis) => callsTaking('translation key', analysis).flatMap(({ node, argument }) => {
    const key = literalText(argument)
    return key && !analysis.isTried(node) ? { range: analysis.rangeOfName(argument), key } : []
  }),
  confirm ({ key }, { defaultLocale, previousLocale }) {
    if (defaultLocale?.has(key) !== false) return undefined
    if (previousLocale?.has(key) === true) return { message: `it needs the translation "${key}", which was removed` }
    return { message: `the default locale has no translation "${key}"` }
  }
}

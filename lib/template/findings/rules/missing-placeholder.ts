// A translation that is not given one of its values: `T('items', { cont })` where the text has `%{count}`.
import { nearest } from '../../../base/nearest.js'
import { argumentFor, callsTaking } from '../../analysis/calls.js'
import { literalKeys, literalText } from '../../parse/ast.js'
import type { StoreRule } from '../rule.js'

export const missingPlaceholder: StoreRule<{ key: string, passed: string[] }> = {
  name: 'missing-placeholder',
  severity: 'warning',
  find: (analysis) => callsTaking('translation key', analysis).flatMap((call) => {
    const key = literalText(call.argument)
    const values = argumentFor('values', call)
    const passed = values === undefined ? [] : literalKeys(values)
    return key === undefined || passed === undefined ? [] : { range: analysis.rangeOf(call.node), key, passed }
  }),
  confirm ({ key, passed }, { defaultLocale }) {
    const missing = defaultLocale?.placeholdersOf(key).find((name) => !passed.includes(name))
    if (missing === undefined) return undefined
    const near = nearest(missing, passed)
    if (near === undefined) return { message: `the translation "${key}" needs the value "${missing}"` }
    return { message: `"${near}" is no value of the translation "${key}". Did you mean "${missing}"?` }
  }
}

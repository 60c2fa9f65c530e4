// A translation that is not given one of its values: `T('items', { cont })` where the text has `%{count}`.
import type { AnyNode } from 'acorn'
import { nearest } from '../../../base/nearest.js'
import { literalKeys, literalText } from '../../parse/ast.js'
import type { StoreRule } from '../rule.js'

export const missingPlaceholder: StoreRule<{ line: number, key: string, passed: string[] }> = {
  name: 'missing-placeholder',
  severity: 'warning',
  find: (code) => code.calls('T', 'THtml').flatMap((call) => {
    const [first, values] = call.arguments as Array<AnyNode | undefined>
    const key = literalText(first)
    const passed = values === undefined ? [] : literalKeys(values)
    return key === undefined || passed === undefined ? [] : { line: code.lineOf(call), key, passed }
  }),
  confirm ({ key, passed }, { defaultLocale }) {
    const missing = defaultLocale?.placeholdersOf(key).find((name) => !passed.includes(name))
    if (missing === undefined) return undefined
    const near = nearest(missing, passed)
    if (near !== undefined) return `"${near}" is no value of the translation "${key}". Did you mean "${missing}"?`
    return `the translation "${key}" needs the value "${missing}"`
  }
}

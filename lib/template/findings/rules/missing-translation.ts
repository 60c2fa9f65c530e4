// A key that the default locale lacks: `T('wlcome')`.
import { literalText } from '../../parse/ast.js'
import type { StoreRule } from '../rule.js'

export interface KeyUse {
  line: number
  key: string
}

export const missingTranslation: StoreRule<KeyUse> = {
  name: 'missing-translation',
  severity: 'error',
  find: (code) => code.calls('T', 'THtml').flatMap((call) => {
    const key = literalText(call.arguments[0])
    return key && !code.isTried(call) ? { line: code.lineOf(call), key } : []
  }),
  confirm ({ key }, { defaultLocale }) {
    return defaultLocale?.has(key) === false ? `the default locale has no translation "${key}"` : undefined
  }
}

// A key that some language lacks, so that its readers get the text of the default locale.
import type { StoreRule } from '../rule.js'
import { missingTranslation } from './missing-translation.js'

export const untranslated: StoreRule<{ key: string }> = {
  name: 'untranslated',
  severity: 'note',
  find: missingTranslation.find,
  confirm ({ key }, { defaultLocale }) {
    const locales = defaultLocale?.has(key) === true ? defaultLocale.localesWithout(key) : []
    return locales.length === 0 ? undefined : { message: `"${key}" has no translation in ${locales.join(', ')}` }
  }
}

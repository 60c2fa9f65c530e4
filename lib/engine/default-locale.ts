import type { DefaultLocale } from '../template/findings/store-view.js'
import type { Languages } from '../render/i18n/languages.js'

/** With no `i18n` there is no default locale to judge a key by, as when `check` is given only a folder. */
export function defaultLocaleOf (languages: Languages): DefaultLocale | undefined {
  if (languages.options === undefined) return undefined
  return {
    has: (key) => languages.hasDefault(key),
    localesWithout: (key) => languages.localesWithout(key),
    placeholdersOf (key) {
      const locale = languages.accepted()
      // Every second part of a translation is the name of a placeholder.
      const names = locale.lookUp(key, undefined)?.filter((_, i) => i % 2 === 1) ?? []
      const isPlural = locale.has(`${key}.one`) && locale.has(`${key}.other`)
      return [...new Set(isPlural ? ['count', ...names] : names)]
    }
  }
}

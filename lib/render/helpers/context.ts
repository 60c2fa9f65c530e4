import type { Locale } from '../i18n/locale.js'
import type { View } from '../../message/view.js'

/** What a helper that depends on the running render gets as `this`. */
export interface Context {
  readonly request: View
  readonly locale: Locale
  readonly isStrictAll: boolean
}

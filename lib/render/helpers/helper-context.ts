import type { Format } from '../../../types/core.js'
import type { Writer } from '../../template/escape/writer.js'
import type { Locale } from '../i18n/locale.js'
import type { View } from '../../message/view.js'

/** What a helper with `takesFrame` gets as `this`. */
export interface HelperContext {
  readonly request: View
  readonly locale: Locale
  readonly isStrictAll: boolean
  readonly render: { engine: { unrefsSleep?: boolean } }
  createWriter (format: Format): Writer
}

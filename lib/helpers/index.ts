import type { Config } from '../base/config.js'
import { abort } from './abort.js'
import { chatHelpers } from './chat.js'
import { dateHelpers, timeHelpers } from './dates.js'
import { languageHelpers } from './language.js'
import { requestHelpers } from './request.js'
import { signatureHelpers } from './signatures.js'
import { stringHelpers } from './strings.js'
import { valueHelpers } from './values.js'
import { xmlHelpers } from './xml.js'

/** These take the running render as `this`. */
export const contextualHelpers = { ...requestHelpers, ...languageHelpers, ...dateHelpers }

export function plainHelpers (config: Config): Record<string, unknown> {
  return {
    ...stringHelpers(config.limits.outputBytes),
    ...valueHelpers(config),
    ...xmlHelpers(config),
    ...timeHelpers,
    ...signatureHelpers,
    ...chatHelpers,
    abort
  }
}

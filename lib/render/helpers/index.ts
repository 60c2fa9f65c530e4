import type { Config } from '../../base/config.js'
import { abort } from './abort.js'
import { chatHelpers } from './chat.js'
import { dateHelpers, timeHelpers } from './dates.js'
import { decodingHelpers } from './decoding.js'
import { languageHelpers } from './language.js'
import { requestHelpers } from './request.js'
import { signatureHelpers } from './signatures.js'
import { stringHelpers } from './strings.js'
import { valueHelpers } from './values.js'
import { xmlHelpers } from './xml.js'
import { xmlPathHelpers } from './xml-paths.js'
import { xpathHelpers } from './xpath.js'

/** These take the running render as `this`. */
export const contextualHelpers = { ...requestHelpers, ...languageHelpers, ...dateHelpers }

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- `check` reads the inferred type
export function plainHelpers (config: Config) {
  return {
    ...stringHelpers(config.limits.outputBytes),
    ...valueHelpers,
    ...decodingHelpers(config),
    ...xmlHelpers(config),
    ...xmlPathHelpers(config.strict),
    ...xpathHelpers(config),
    ...timeHelpers,
    ...signatureHelpers,
    ...chatHelpers,
    abort
  }
}

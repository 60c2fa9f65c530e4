import type { Limits } from '../../types/core.js'
import { languageHelpers } from './language.js'
import { requestHelpers } from './request.js'
import { stringHelpers } from './strings.js'
import { valueHelpers } from './values.js'
import { xmlHelpers } from './xml.js'

/** These take the running render as `this`. */
export const contextualHelpers = { ...requestHelpers, ...languageHelpers }

export function plainHelpers ({ outputBytes, depth }: Required<Limits>): Record<string, unknown> {
  return { ...stringHelpers(outputBytes), ...valueHelpers(depth), ...xmlHelpers }
}

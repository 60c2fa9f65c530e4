import type { Config } from '../options.js'
import { composition } from '../render/compose.js'
import type { Scope } from '../templates/generate.js'
import { languageHelpers } from './language.js'
import { requestHelpers } from './request.js'
import { stringHelpers } from './strings.js'
import { valueHelpers } from './values.js'
import { xmlHelpers } from './xml.js'

export function createScope ({ helpers, limits }: Pick<Config, 'helpers' | 'limits'>): Scope {
  const contextual = { ...requestHelpers, ...languageHelpers, ...composition }
  return {
    helpers: { ...stringHelpers(limits.outputBytes), ...valueHelpers(limits.depth), ...xmlHelpers, ...contextual, ...helpers },
    contextual: new Set(Object.keys(contextual).filter((name) => !Object.hasOwn(helpers, name)))
  }
}

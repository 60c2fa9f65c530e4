import { contextualHelpers, plainHelpers } from '../helpers/index.js'
import type { Config } from '../base/config.js'
import type { Scope } from '../compiler/generate.js'
import { composition } from './composition.js'

export function createScope (config: Config): Scope {
  const { helpers } = config
  const contextual = { ...contextualHelpers, ...composition }
  return {
    helpers: { ...plainHelpers(config), ...contextual, ...helpers },
    contextual: new Set(Object.keys(contextual).filter((name) => !Object.hasOwn(helpers, name)))
  }
}

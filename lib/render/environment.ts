import { contextualHelpers, plainHelpers } from './helpers/index.js'
import type { Config } from '../base/config.js'
import type { Scope } from '../template/compile/generate.js'
import { View } from '../message/view.js'
import { composition } from './helpers/composition.js'
import { ResponseDraft } from './response-draft.js'

export function createScope (config: Config): Scope {
  const { helpers, strict, strictAll, checkJson } = config
  const contextual = { ...contextualHelpers, ...composition }
  return {
    helpers: { ...plainHelpers(config), ...contextual, ...helpers },
    contextual: new Set(Object.keys(contextual).filter((name) => !Object.hasOwn(helpers, name))),
    replaced: new Set(Object.keys(helpers)),
    fields: {
      request: Object.getOwnPropertyNames(View.prototype),
      response: [...Object.getOwnPropertyNames(ResponseDraft.prototype), ...Object.keys(new ResponseDraft(0))]
    },
    strict,
    strictAll,
    checkJson
  }
}

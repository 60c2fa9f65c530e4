import type { Config } from '../../base/config.js'
import type { Environment } from '../../template/analysis/environment.js'
import { declare } from '../../template/analysis/facts.js'
import { abortHelpers } from './abort.js'
import { chatHelpers } from './chat.js'
import { compositionHelpers } from './composition.js'
import { dateHelpers } from './dates.js'
import { decodingHelpers } from './decoding.js'
import { languageHelpers } from './language.js'
import { pageHelpers } from './pages.js'
import { requestHelpers } from './request.js'
import { signatureHelpers } from './signatures.js'
import { stringHelpers } from './strings.js'
import { valueHelpers } from './values.js'
import { xmlHelpers } from './xml.js'
import { xmlPathHelpers } from './xml-paths.js'
import { xpathHelpers } from './xpath.js'

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- `check` reads the inferred type
export function builtInHelpers (config: Config) {
  return {
    ...stringHelpers(config.limits.outputBytes),
    ...valueHelpers,
    ...decodingHelpers(config),
    ...xmlHelpers(config),
    ...xmlPathHelpers(config.strict),
    ...xpathHelpers(config),
    ...signatureHelpers,
    ...chatHelpers,
    ...abortHelpers,
    ...requestHelpers,
    ...languageHelpers,
    ...dateHelpers,
    ...compositionHelpers,
    ...pageHelpers
  }
}

export function createEnvironment (config: Config): Environment {
  const { helpers, strict, strictAll, checkJson, escapeDirectives } = config
  const builtIns = declare('built-in', builtInHelpers(config))
  return { builtIns, helpers, strict, strictAll, checkJson, escapeDirectives }
}

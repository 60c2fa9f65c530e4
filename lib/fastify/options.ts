import type { ParserOptions, PluginOptions } from '../../types/index.js'
import type { Config } from '../base/config.js'
import { checkOptions, each, isBoolean, withDefaults, type Rule } from '../base/option-rules.js'
import { TEMPLATE_RULES, toConfig } from '../engine/options.js'

export interface PluginConfig extends Config {
  parsers: Required<ParserOptions>
  currentRequest: boolean
}

const PARSERS: PluginConfig['parsers'] = { form: true, multipart: true, xml: true, json: true, text: true, other: false }

const { limits, ...SHARED_RULES } = TEMPLATE_RULES

export const RULES: Readonly<Record<keyof PluginOptions, Rule>> = {
  ...SHARED_RULES,
  parsers: each(Object.keys(PARSERS), isBoolean),
  currentRequest: isBoolean,
  limits
}

export function resolveOptions (given: PluginOptions & { prefix?: unknown, logLevel?: unknown, logSerializers?: unknown }, bodyLimit?: number): PluginConfig {
  // These three belong to `register`.
  const { prefix, logLevel, logSerializers, ...options } = given
  checkOptions('', options, RULES)
  return { ...toConfig(options, bodyLimit), parsers: withDefaults(PARSERS, options.parsers), currentRequest: options.currentRequest ?? true }
}

import type { ReadOptions, TemplateOptions } from '../../types/core.js'
import type { Config, ReadConfig } from '../base/config.js'
import {
  each, entries, integerFrom, isBoolean, isFunction, isObject, isRecord, isRoot, isString, isStrings, oneOf, validator,
  shape, withDefaults, type Validator
} from '../base/validators.js'
import { FORMATS } from '../base/formats.js'
import { isHelpers } from '../render/helpers/reserved-names.js'
import { canonicalLocale } from '../render/i18n/language-tags.js'
import { isValidName } from '../base/template-names.js'

/** As in Fastify. */
const BODY_LIMIT = 1024 * 1024
const LIMITS: Config['limits'] = {
  depth: 256,
  fields: 10_000,
  outputBytes: 64 * 1024 * 1024,
  xpathNodes: 1_000_000,
  xpathSteps: 2_000_000
}

const OPTIONAL_LOADER_METHODS = ['lastModified', 'takeSnapshot', 'watch', 'save', 'remove']

function isLoader (value: unknown): boolean {
  if (!isRecord(value)) return false
  const optional = OPTIONAL_LOADER_METHODS.filter((method) => value[method] !== undefined)
  return ['list', 'load', ...optional].every((method) => typeof value[method] === 'function')
}

function isLoaders (value: unknown): boolean {
  return [value].flat().every(isLoader)
}

const isLocale = validator('a language tag, such as en or pt-BR', (value) => canonicalLocale(value) !== undefined)

const LANGUAGE_VALIDATORS = {
  root: isRoot,
  translations: entries(isLocale, isObject),
  defaultLocale: isLocale,
  locale: isFunction,
  vary: isStrings
}

export const TEMPLATE_VALIDATORS: Readonly<Record<keyof TemplateOptions<never>, Validator>> = {
  templates: entries(validator('a template name', isValidName), isString),
  root: isRoot,
  loader: validator('an object with the methods list and load, or a list of them', isLoaders),
  watch: oneOf([false, true, 'poll', 'render']),
  maxCacheSize: integerFrom(0),
  helpers: isHelpers,
  defaultFormat: oneOf(FORMATS),
  layouts: isStrings,
  i18n: shape(LANGUAGE_VALIDATORS, ['defaultLocale']),
  transform: each(FORMATS, isFunction),
  checkJson: isBoolean,
  escapeDirectives: isBoolean,
  strict: oneOf([false, true, 'all']),
  exactNumbers: isBoolean,
  limits: each(Object.keys(LIMITS), integerFrom(1))
}

export const READ_VALIDATORS: Readonly<Record<keyof ReadOptions, Validator>> = {
  bodyLimit: integerFrom(1), limits: TEMPLATE_VALIDATORS.limits, exactNumbers: isBoolean
}

export function toReadConfig ({ bodyLimit = BODY_LIMIT, limits, exactNumbers = false }: ReadOptions): ReadConfig {
  return { bodyLimit, limits: withDefaults(LIMITS, limits), exactNumbers }
}

/** Fills in the defaults of options that have been checked. */
export function toConfig (options: TemplateOptions<never> & ReadOptions): Config {
  return {
    templates: options.templates ?? {},
    root: options.root,
    loaders: [options.loader ?? []].flat(),
    watch: options.watch ?? false,
    maxCacheSize: options.maxCacheSize ?? 1000,
    helpers: { ...options.helpers },
    defaultFormat: options.defaultFormat ?? 'txt',
    layouts: [...options.layouts ?? []],
    i18n: options.i18n,
    transform: { ...options.transform },
    checkJson: options.checkJson ?? true,
    escapeDirectives: options.escapeDirectives ?? false,
    strict: Boolean(options.strict),
    strictAll: options.strict === 'all',
    ...toReadConfig(options)
  }
}

import type { Format, Helpers, I18nOptions, Limits, Loader, ParserOptions, PluginOptions, Root } from '../../types/index.js'
import {
  checkOptions, integerFrom, isBoolean, isFunction, isObject, isRecord, isRoot, isString, isStrings, oneOf, rule, shape, type Rule
} from '../base/option-rules.js'
import { FORMATS } from '../base/formats.js'
import { isHelperName } from '../helpers/reserved-names.js'
import { canonicalLocale } from '../i18n/language-tags.js'
import { isValidName } from '../base/template-names.js'

/** The options, checked and with their defaults, so that the request path only reads. */
export interface Config {
  templates: Readonly<Record<string, string>>
  root: Root | undefined
  loaders: readonly Loader[]
  watch: NonNullable<PluginOptions['watch']>
  maxCacheSize: number
  helpers: Helpers
  defaultFormat: Format
  layouts: readonly string[]
  i18n: I18nOptions | undefined
  transform: NonNullable<PluginOptions['transform']>
  checkJson: boolean
  parsers: Required<ParserOptions>
  currentRequest: boolean
  limits: Required<Limits>
}

const PARSERS: Config['parsers'] = { form: true, multipart: true, xml: true, json: true, text: true, other: false }
const LIMITS: Config['limits'] = { depth: 256, fields: 10_000, outputBytes: 64 * 1024 * 1024 }

function each (keys: readonly string[], check: Rule): Rule {
  return shape(Object.fromEntries(keys.map((key) => [key, check])))
}

function entries (checkKey: Rule, checkValue?: Rule): Rule {
  return (value, path) => {
    isObject(value, path)
    for (const [key, item] of Object.entries(value as object)) {
      checkKey(key, `${path}.${key}`)
      checkValue?.(item, `${path}.${key}`)
    }
  }
}

function isLoader (value: unknown): boolean {
  return isRecord(value) && typeof value.list === 'function' && typeof value.load === 'function' &&
    ['lastModified', 'watch', 'save', 'remove'].every((method) => value[method] === undefined || typeof value[method] === 'function')
}

export const isHelpers = entries(rule("a JavaScript identifier that is not one of the scope's own names", isHelperName))
const isLocale = rule('a language tag, such as en or pt-BR', (value) => canonicalLocale(value) !== undefined)

export const RULES: Readonly<Record<keyof PluginOptions, Rule>> = {
  templates: entries(rule('a template name', isValidName), isString),
  root: isRoot,
  loader: rule('an object with the methods list and load, or a list of them', (value) => [value].flat().every(isLoader)),
  watch: oneOf([false, true, 'poll', 'render']),
  maxCacheSize: integerFrom(0),
  helpers: isHelpers,
  defaultFormat: oneOf(FORMATS),
  layouts: isStrings,
  i18n: shape({ root: isRoot, translations: entries(isLocale, isObject), defaultLocale: isLocale, locale: isFunction }, ['defaultLocale']),
  transform: each(FORMATS, isFunction),
  checkJson: isBoolean,
  parsers: each(Object.keys(PARSERS), isBoolean),
  currentRequest: isBoolean,
  limits: each(Object.keys(LIMITS), integerFrom(1))
}

export function resolveOptions (given: PluginOptions & { prefix?: unknown, logLevel?: unknown, logSerializers?: unknown }): Config {
  // These three belong to `register`.
  const { prefix, logLevel, logSerializers, ...options } = given
  checkOptions('', options, RULES)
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
    parsers: withDefaults(PARSERS, options.parsers),
    currentRequest: options.currentRequest ?? true,
    limits: withDefaults(LIMITS, options.limits)
  }
}

function withDefaults<Values extends object> (defaults: Values, given: Partial<Values> = {}): Values {
  return { ...defaults, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) }
}

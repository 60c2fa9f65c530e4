// Reads translations from files and objects into flat tables.
import { isRecord } from '../../base/validators.js'
import { errors, messageOf } from '../../base/errors.js'
import type { Entry } from '../../store/loaders/read-loader.js'
import { withoutPaths } from '../../template/faults.js'
import { yaml } from '../../base/libraries.js'
import { canonicalLocale } from './language-tags.js'

/** A text, split at its placeholders: `Hi %{name}!` is `['Hi ', 'name', '!']`. */
export type Translation = readonly string[]

/** For each locale, its translations by dotted key, such as `cart.empty`. */
export type TablesByLocale = Map<string, Map<string, Translation>>

export function toTables (translations: unknown): TablesByLocale {
  if (!isRecord(translations)) throw new Error('its top level must map locales to messages')
  return mergeTables(Object.entries(translations).map(([tag, messages]) => {
    const locale = canonicalLocale(tag)
    if (locale === undefined || !(isRecord(messages) || messages === null)) {
      throw new Error(`the top-level key "${tag}" must be a locale that holds messages`)
    }
    return new Map([[locale, new Map(flatten(messages || {}, ''))]])
  }))
}

/** Where two have the same key, the first wins. */
export function mergeTables (all: readonly TablesByLocale[]): TablesByLocale {
  const merged: TablesByLocale = new Map()
  for (const [locale, table] of all.flatMap((tables) => [...tables])) {
    const earlier = merged.get(locale) ?? []
    merged.set(locale, new Map([...table, ...earlier]))
  }
  return merged
}

function flatten (messages: object, prefix: string): Array<[string, Translation]> {
  return Object.entries(messages).flatMap(([key, value]: [string, unknown]) => {
    if (value === null || value === undefined) return []
    if (typeof value === 'object') return flatten(value, `${prefix}${key}.`)
    return [[prefix + key, String(value).split(/%\{\s*([^{}\s]+)\s*\}/)]]
  })
}

// Every scalar is text, so that `1.50` and `Null` stay as the translator wrote them.
// Only a key with no value is missing.
function parseYaml (source: string): unknown {
  const nothing = { tag: 'tag:yaml.org,2002:null', default: true, test: /^$/, resolve: () => null }
  return yaml().parse(source, { schema: 'failsafe', customTags: [nothing], merge: true, logLevel: 'error' })
}

export function readTranslationFile ({ label, source, error }: Entry): TablesByLocale {
  try {
    if (source === undefined) throw error
    return toTables(/\.json$/i.test(label) ? JSON.parse(source) : parseYaml(source) ?? {})
  } catch (cause) {
    const problem = withoutPaths(messageOf(cause).split('\n', 1)[0].replace(/:$/, ''))
    const message = `The translation file "${label}" cannot be loaded: ${problem}`
    throw new errors.FST_RENDER_COMPILE_FAILED(message, { cause })
  }
}

import { negotiator } from '../../base/libraries.js'

type Tags = readonly string[]

// A range with `q=0` refuses a language. Negotiator drops such ranges, and does not tell which they were.
const REFUSAL = /;\s*q=0(?:\.0*)?\s*$/i

const UNKNOWN_SCRIPT = 'Zzzz'

/** The tags of an Accept-Language header, best first. */
export function acceptedLanguages (header: string): string[] {
  return header === '' ? [] : new (negotiator())({ headers: { 'accept-language': header } }).languages()
}

/** `pt_br` as `pt-BR`, or `undefined` for what is no language tag. */
export function canonicalLocale (tag: unknown): string | undefined {
  if (typeof tag !== 'string' || !/^[a-z]{2,3}(?:[-_]|$)/i.test(tag)) return undefined
  try {
    return Intl.getCanonicalLocales(tag.replaceAll('_', '-'))[0]
  } catch {
    return undefined
  }
}

/** `zh-Hant-TW`, `zh-Hant`, `zh` (RFC 4647, section 3.4). */
function withParents (tag: string): string[] {
  return tag.split('-').map((_, i, parts) => parts.slice(0, parts.length - i).join('-'))
}

export function languageOf (tag: string): string {
  return tag.split('-', 1)[0]
}

/** The script that a tag names or implies: `Hant` for `zh-TW`. */
function scriptOf (tag: string): string {
  return new Intl.Locale(tag).maximize().script ?? UNKNOWN_SCRIPT
}

/**
 * A tag and its parents, nearest first, each spelled with and without the script:
 * `zh-TW`, `zh-Hant-TW`, `zh-Hant`, `zh`.
 */
export function fallbacksOf (tag: string): string[] {
  const language = languageOf(tag)
  const script = scriptOf(tag)
  const { region } = new Intl.Locale(tag)
  const general = [`${language}-${script}`, language]
  const specific = withParents(tag).filter((parent) => !general.includes(parent))
  const regional = region === undefined ? [] : general.map((parent) => `${parent}-${region}`)
  return [...new Set([tag, ...specific, ...regional.filter((other) => scriptOf(other) === script), ...general])]
}

/**
 * The available locale that serves `tag`: itself, a parent, or else another region of its language.
 * Its own script comes before any other.
 */
export function matchLocale (tag: string, available: Tags): string | undefined {
  const related = available.filter((other) => languageOf(other) === languageOf(tag))
  if (related.length < 2) return related[0]
  const script = scriptOf(tag)
  const sameScript = related.filter((other) => scriptOf(other) === script)
  const candidates = sameScript.length > 0 ? sameScript : related
  return fallbacksOf(tag).find((parent) => candidates.includes(parent)) ?? candidates[0]
}

/**
 * The locales that an Accept-Language header does not refuse.
 * The longest range that covers a locale decides, so `de-AT, de;q=0` leaves `de-AT`.
 */
export function withoutRefused (locales: Tags, header: string, accepted: Tags): Tags {
  const refusals = header.split(',').filter((range) => REFUSAL.test(range))
  const refused = refusals.map((range) => canonicalLocale(range.split(';', 1)[0].trim()))
  if (refused.length === 0) return locales
  const named = new Set([...accepted.map(canonicalLocale), ...refused])
  return locales.filter((locale) => {
    const range = withParents(locale).find((parent) => named.has(parent))
    return range === undefined || !refused.includes(range)
  })
}

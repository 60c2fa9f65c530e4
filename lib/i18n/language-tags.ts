import { negotiator } from '../base/libraries.js'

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
export function withParents (tag: string): string[] {
  return tag.split('-').map((_, i, parts) => parts.slice(0, parts.length - i).join('-'))
}

/** The available locale that serves `tag`: itself, a parent, or else another region of its language. */
export function matchLocale (tag: string, available: readonly string[]): string | undefined {
  const parents = withParents(tag)
  return parents.find((parent) => available.includes(parent)) ?? available.find((other) => other.startsWith(`${parents.at(-1)}-`))
}

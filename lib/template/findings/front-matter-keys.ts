// The keys of the front matter that take effect, and how they are mistyped.
import { isFormat } from '../../base/formats.js'
import { nearest } from '../../base/nearest.js'
import { isStatus } from '../../base/validators.js'
import { isContentType } from '../../data/content-type.js'

/** Whether a value would fit each key. */
export const FITS: ReadonlyMap<string, (value: unknown) => boolean> = new Map([
  ['status', isStatus],
  ['type', isContentType],
  ['format', isFormat],
  ['route', (value: unknown) => /^[a-z]+\s+\//i.test(String([value].flat()[0]))]
])
const SYNONYMS = new Map([['statuscode', 'status'], ['contenttype', 'type']])

/** The key with an effect that `key` is a slip for. The value must fit that one, so `state: open` is no slip. */
export function meantKey (key: string, meta: Readonly<Record<string, unknown>>): string | undefined {
  if (FITS.has(key)) return undefined
  const meant = SYNONYMS.get(plainKey(key)) ?? nearest(key, FITS.keys(), 2)
  return meant !== undefined && !Object.hasOwn(meta, meant) && FITS.get(meant)?.(meta[key]) ? meant : undefined
}

/** One spelling for `Content-Type`, `content_type` and `contentType`. */
export function plainKey (key: string): string {
  return key.toLowerCase().replace(/[-_]/g, '')
}

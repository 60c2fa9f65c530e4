import type { Format } from '../../types/core.js'
import type { Fragment } from '../escape/writer.js'

// A Map hashes its keys, which flattens a layout's whole body. Most renders have only a few fragments.
const MAX_RECENT = 8

/** The strings that one render's includes, blocks, captures and bodies gave, so that `<%~ %>` can tell them from trusted markup. */
export class Fragments {
  readonly #recent: Array<{ fragment: Fragment, origin: string }> = []
  #older: Map<string, Fragment> | undefined
  #olderFormats: Map<string, Set<Format>> | undefined

  /** `origin` is an include's name as written, or one of those in compiler/derived-strings.ts. */
  add (fragment: Fragment, origin: string): string {
    if (this.#recent.push({ fragment, origin }) > MAX_RECENT) {
      const oldest = this.#recent.shift() as { fragment: Fragment, origin: string }
      this.#older ??= new Map()
      this.#older.set(oldest.fragment.text, oldest.fragment)
      this.#olderFormats ??= new Map()
      if (oldest.fragment.text !== '') {
        this.#olderFormats.set(oldest.origin, (this.#olderFormats.get(oldest.origin) ?? new Set()).add(oldest.fragment.format))
      }
    }
    return fragment.text
  }

  find (text: string): Fragment | undefined {
    for (let i = this.#recent.length - 1; i >= 0; i--) {
      if (this.#recent[i].fragment.text === text) return this.#recent[i].fragment
    }
    return this.#older?.get(text)
  }

  /** The formats of what these origins have given, or with none, of what any has. */
  formatsOf (origins: readonly string[] | undefined): Format[] {
    const counts = (origin: string): boolean => origins?.includes(origin) ?? true
    return [
      ...this.#recent.flatMap(({ fragment, origin }) => counts(origin) && fragment.text !== '' ? fragment.format : []),
      ...[...this.#olderFormats ?? []].flatMap(([origin, formats]) => counts(origin) ? [...formats] : [])
    ]
  }
}

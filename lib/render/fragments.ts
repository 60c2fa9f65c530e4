import type { Format } from '../../types/core.js'
import type { Fragment } from '../template/escape/writer.js'

interface FragmentWithOrigin {
  fragment: Fragment
  origin: string
}

// The latest fragments are kept in a list, and only older ones in a Map. Most renders have just a few, and a Map
// would have to flatten and hash each text, even a layout's whole body. That saves about 7% of a page with layouts.
const MAX_RECENT = 8

/** What one render's includes, blocks, captures and bodies gave, so that `<%~ %>` can tell it from trusted markup. */
export class Fragments {
  readonly #recent: FragmentWithOrigin[] = []
  #older: Map<string, Fragment> | undefined
  #olderFormats: Map<string, Set<Format>> | undefined

  /** `origin` is an include's name as written, or stands for a capture or a layout's body. */
  add (fragment: Fragment, origin: string): string {
    this.#recent.push({ fragment, origin })
    if (this.#recent.length > MAX_RECENT) this.#archive(this.#recent.shift() as FragmentWithOrigin)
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

  #archive ({ fragment, origin }: FragmentWithOrigin): void {
    this.#older ??= new Map()
    this.#older.set(fragment.text, fragment)
    if (fragment.text === '') return

    this.#olderFormats ??= new Map()
    const formats = this.#olderFormats.get(origin) ?? new Set()
    this.#olderFormats.set(origin, formats.add(fragment.format))
  }
}

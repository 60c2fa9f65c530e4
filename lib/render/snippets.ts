import type { Format } from '../../types/core.js'
import type { Snippet } from '../template/escape/writer.js'

interface SnippetWithOrigin {
  snippet: Snippet
  origin: string
}

// The latest snippets are kept in a list, and only older ones in a Map. Most renders have just a few, and a Map
// would have to flatten and hash each text, even a layout's whole body. That saves about 7% of a page with layouts.
const MAX_RECENT = 8

/** What one render's includes, blocks, captures and bodies gave, so that `<%~ %>` can tell it from trusted markup. */
export class Snippets {
  readonly #recent: SnippetWithOrigin[] = []
  #older: Map<string, Snippet> | undefined
  #olderFormats: Map<string, Set<Format>> | undefined

  /** `origin` is an include's name as written, or stands for a capture or a layout's body. */
  add (snippet: Snippet, origin: string): string {
    this.#recent.push({ snippet, origin })
    if (this.#recent.length > MAX_RECENT) this.#archive(this.#recent.shift() as SnippetWithOrigin)
    return snippet.text
  }

  find (text: string): Snippet | undefined {
    for (let i = this.#recent.length - 1; i >= 0; i--) {
      if (this.#recent[i].snippet.text === text) return this.#recent[i].snippet
    }
    return this.#older?.get(text)
  }

  /** The formats of what these origins have given, or with none, of what any has. */
  formatsOf (origins: readonly string[] | undefined): Format[] {
    const counts = (origin: string): boolean => origins?.includes(origin) ?? true
    return [
      ...this.#recent.flatMap(({ snippet, origin }) => counts(origin) && snippet.text !== '' ? snippet.format : []),
      ...[...this.#olderFormats ?? []].flatMap(([origin, formats]) => counts(origin) ? [...formats] : [])
    ]
  }

  #archive ({ snippet, origin }: SnippetWithOrigin): void {
    this.#older ??= new Map()
    this.#older.set(snippet.text, snippet)
    if (snippet.text === '') return

    this.#olderFormats ??= new Map()
    const formats = this.#olderFormats.get(origin) ?? new Set()
    this.#olderFormats.set(origin, formats.add(snippet.format))
  }
}

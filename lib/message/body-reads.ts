/** The two readings that give `undefined` for a body of another type. */
export type DocumentKind = 'JSON' | 'XML'

/**
 * Notes how one view's body has been read, so that a failed render can tell whether it asked for the wrong kind.
 * Hooks and other renders read the same view, so the reads are counted, and a render looks at those since it began.
 */
export class BodyReads {
  count = 0
  #missed: DocumentKind | undefined
  #missedAt = 0
  #foundAt = 0

  found (): void {
    this.#foundAt = ++this.count
  }

  missed (kind: DocumentKind): void {
    this.#missed = kind
    this.#missedAt = ++this.count
  }

  /** A template that turns to the text has a plan for a body of another type. */
  tookText (): void {
    this.#missed = undefined
  }

  wasFoundSince (count: number): boolean {
    return this.#foundAt > count
  }

  /** What was asked for in vain after that many reads, unless the body was also read as what it is. */
  missedSince (count: number): DocumentKind | undefined {
    return this.#missedAt > count && !this.wasFoundSince(count) ? this.#missed : undefined
  }
}

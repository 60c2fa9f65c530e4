/** The two readings that give `undefined` for a body of another type. */
export type DocumentKind = 'JSON' | 'XML'

/**
 * Notes how a view's body has been read, so that a failed render can tell whether it asked for the wrong kind.
 * Hooks and other renders read the same view, so each note has a moment. A render looks at those since it began.
 */
export class BodyUse {
  /** One for all views, because a render cannot know at its start which views its data holds. */
  static #clock = 0

  #missed: DocumentKind | undefined
  #missedAt = 0
  #foundAt = 0

  static now (): number {
    return BodyUse.#clock
  }

  found (): void {
    this.#foundAt = ++BodyUse.#clock
  }

  missed (kind: DocumentKind): void {
    this.#missed = kind
    this.#missedAt = ++BodyUse.#clock
  }

  /** A template that turns to the text has a plan for a body of another type. */
  tookText (): void {
    this.#missed = undefined
  }

  wasFoundSince (moment: number): boolean {
    return this.#foundAt > moment
  }

  /** What was asked for in vain after this moment, unless the body was also read as what it is. */
  missedSince (moment: number): DocumentKind | undefined {
    return this.#missedAt > moment && !this.wasFoundSince(moment) ? this.#missed : undefined
  }
}

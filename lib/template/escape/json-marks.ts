import type { SourceLine } from './literal.js'

/** Finds the line in a template that wrote an offset of some text. */
export type Locator = (offset: number) => SourceLine | undefined

interface Piece {
  start: number
  text: string
  /** A literal's, or the locator of a pasted snippet. */
  origin: SourceLine | Locator
}

const MAX_PIECES = 100_000

/** What a JSON writer notes as it goes. Editing the output there and then would flatten its rope each time. */
export class JsonMarks {
  /** For each comma to drop, the length of the output when its closing bracket came. */
  readonly #drops: number[] = []
  /** What was written since the grammar lost track. A fault cannot lie before that. */
  readonly #pieces: Piece[] = []

  dropCommaBefore (length: number): void {
    this.#drops.push(length)
  }

  addPiece (length: number, text: string, origin: Piece['origin']): void {
    if (this.#pieces.length < MAX_PIECES) this.#pieces.push({ start: length - this.#drops.length, text, origin })
  }

  withoutDropped (output: string): string {
    let result = ''
    let copied = 0
    for (const length of this.#drops) {
      const comma = output.lastIndexOf(',', length - 1)
      result += output.slice(copied, comma)
      copied = comma + 1
    }
    return result + output.slice(copied)
  }

  /** An offset in a value counts for the text after its tag. */
  locate (offset: number): SourceLine | undefined {
    for (const { start, text, origin } of this.#pieces) {
      if (offset >= start + text.length) continue
      const within = Math.max(offset - start, 0)
      const found = typeof origin === 'function' ? origin(within) : originAfter(origin, text.slice(0, within))
      if (found !== undefined) return found
    }
    return undefined
  }
}

function originAfter (origin: SourceLine, text: string): SourceLine {
  const lineBreaks = text.split('\n').length - 1
  return { ...origin, line: origin.line + lineBreaks }
}

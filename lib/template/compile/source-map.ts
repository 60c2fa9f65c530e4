import { lastAtOrBefore } from '../source-text.js'
import type { EditedCode } from './edits.js'

const LINE_BREAK = /[\n\u2028\u2029]/g
/** `new Function` puts two lines above the code. */
const FIRST_LINE = 3

/** Leads from the stack of an error to the offset in the template at which it was thrown. */
export class SourceMap {
  readonly #lineStarts: Uint32Array
  readonly #codeOffsets: Uint32Array
  readonly #sourceOffsets: Uint32Array

  /** `url` is the name that the generated code has in a stack. */
  constructor (readonly url: string, { code, codeOffsets, sourceOffsets }: EditedCode) {
    const lineStarts = [0]
    while (LINE_BREAK.test(code)) lineStarts.push(LINE_BREAK.lastIndex)
    this.#lineStarts = new Uint32Array(lineStarts)
    this.#codeOffsets = new Uint32Array(codeOffsets)
    this.#sourceOffsets = new Uint32Array(sourceOffsets)
  }

  /** It gives nothing if the stack is missing, or is cut off before it reaches the template. */
  offsetOf (error: unknown): number | undefined {
    const { stack } = Object(error) as { stack?: unknown }
    const frame = typeof stack === 'string' ? new RegExp(`${this.url}:(\\d+):(\\d+)`).exec(stack) : null
    if (frame === null) return undefined

    const offset = this.#lineStarts[Number(frame[1]) - FIRST_LINE] + Number(frame[2]) - 1
    const piece = lastAtOrBefore(this.#codeOffsets, offset)
    const inSource = this.#sourceOffsets[piece] + offset - this.#codeOffsets[piece]
    // What the compiler has put after a piece belongs to the next one.
    return Math.min(inSource, this.#sourceOffsets.at(piece + 1) ?? Infinity)
  }
}

import type { Format } from '../../types/core.js'
import { Literal, Refusal, type Place } from './place.js'
import { SafeHtml, snapshot, toText, UrlEncoded } from './value-text.js'

/** Output that a template holds as a string: an include, a block, a capture or a layout's body. */
export interface Fragment {
  format: Format
  text: string
  end: Place
  /** Its literals and values, with which it can be written again for another place. */
  recording: readonly unknown[] | undefined
}

class Choice {
  constructor (readonly value: unknown) {}
}

// Each append adds a node to V8's rope, far heavier than a short piece of text. Flattening
// the output in blocks keeps its memory near its length, so that the limit means something.
const BLOCK_LENGTH = 256 * 1024
const MAX_RECORDING = 1_000_000

export function outputTooLarge (maxBytes: number): Refusal {
  return new Refusal(`the output is larger than limits.outputBytes (${maxBytes})`)
}

/** Collects one output, and escapes each value for the place where it lands. */
export class Writer {
  place: Place
  readonly #start: Place
  #blocks = ''
  #blockBytes = 0
  #tail = ''
  #room: number
  #recording: unknown[] | undefined

  constructor (readonly format: Format, start: Place, protected readonly maxBytes: number) {
    this.place = this.#start = start
    this.#room = Math.min(BLOCK_LENGTH, maxBytes)
  }

  record (): this {
    this.#recording = []
    return this
  }

  literal (literal: Literal): void {
    this.#recording?.push(literal)
    const step = literal.stepFrom(this.place)
    this.place = step.place
    this.append(step.text)
  }

  value (value: unknown): void {
    if (value instanceof SafeHtml && this.format === 'html') return this.raw(value.html)
    const { place } = this
    const written = place.escape(value)
    this.#recording?.push(snapshot(value))
    this.place = place.next ?? place.after(written)
    this.append(written)
  }

  /** A value that is one of the template's own literals, so it may be markup where other values may not. */
  choice (value: unknown): void {
    const recording = this.#recording
    this.#recording = undefined
    const own = this.place.own(toText(value))
    if (own === undefined) this.value(value)
    else this.raw(own)
    this.#recording = recording
    recording?.push(new Choice(value))
  }

  encoded (value: unknown): void {
    this.value(new UrlEncoded(toText(value)))
  }

  raw (text: string): void {
    this.#recording?.push(new Literal(text))
    const step = this.place.step(text)
    this.place = step.place
    this.append(step.text)
  }

  /** Writes a fragment as code where it fits, and as a value where it does not. */
  paste (fragment: Fragment): void {
    const { format, text, recording } = fragment
    if (format !== this.format) {
      const adopted = this.place.adopt(format, text)
      return adopted === undefined ? this.value(text) : this.raw(adopted)
    }
    if (this.place === this.#start && this.#recording === undefined) {
      // It was written from this very place, which saves reading it again.
      this.place = fragment.end
      this.append(text)
    } else if (recording !== undefined) {
      for (const item of recording) this.#replay(item)
    } else if (this.place.isOpen) {
      this.raw(text)
    } else {
      this.value(text)
    }
  }

  finish (): string {
    // A UTF-16 unit takes at most three bytes, so a short output need not be measured.
    if (this.#blockBytes + this.#tail.length * 3 > this.maxBytes) this.#closeBlock()
    return this.#blocks + this.#tail
  }

  toFragment (): Fragment {
    return { format: this.format, text: this.finish(), end: this.place, recording: this.#recording }
  }

  protected append (text: string): void {
    if ((this.#tail += text).length > this.#room) this.#closeBlock()
  }

  #replay (item: unknown): void {
    if (item instanceof Literal) this.literal(item)
    else if (item instanceof Choice) this.choice(item.value)
    else this.value(item)
  }

  #closeBlock (): void {
    // Measuring a rope flattens it.
    this.#blockBytes += this.#tail.length > this.maxBytes ? Infinity : Buffer.byteLength(this.#tail)
    if (this.#blockBytes > this.maxBytes) throw outputTooLarge(this.maxBytes)
    this.#blocks += this.#tail
    this.#tail = ''
    this.#room = Math.min(BLOCK_LENGTH, this.maxBytes - this.#blockBytes)
    if (this.#recording !== undefined && this.#recording.length > MAX_RECORDING) this.#recording = undefined
  }
}

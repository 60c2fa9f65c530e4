import type { Format } from '../../../types/core.js'
import { asCollection } from '../../data/json.js'
import { Refusal, type EscapingContext, type Step } from './escaping-context.js'
import { Attributes, isOff } from './html/attributes.js'
import { JsonMarks, type Locator } from './json-marks.js'
import { Literal, type SourceLine } from './literal.js'
import { JsonText, SafeHtml, snapshot, toText, TranslatedHtml, UrlEncoded, UrlPath } from './value-text.js'

/** Output that a template holds as a string: an include, a block, a capture or a layout's body. */
export interface Snippet {
  format: Format
  text: string
  end: EscapingContext
  /** Its literals and values, with which it can be written again for another context. */
  recording: readonly unknown[] | undefined
  locate: Locator | undefined
}

/** The ways to write the value of a `<%= %>`. */
export type ValueMethod = 'value' | 'choice' | 'separator' | 'encoded' | 'json'

/** In a recording, a write that only its context can decide on. */
class Deferred {
  constructor (readonly writeTo: (out: Writer) => void) {}
}

// Each append adds a node to V8's rope, far heavier than a short piece of text. Flattening
// the output in blocks keeps its memory near its length, so that the limit means something.
const BLOCK_LENGTH = 256 * 1024
const MAX_RECORDING = 1_000_000

export function outputTooLarge (maxBytes: number): Refusal {
  return new Refusal(`the output is larger than limits.outputBytes (${maxBytes})`)
}

/** Collects one output, and escapes each value for the context where it lands. */
export class Writer {
  context: EscapingContext
  readonly #start: EscapingContext
  #blocks = ''
  #blockBytes = 0
  #tail = ''
  #room: number
  #recording: unknown[] | undefined
  #marks: JsonMarks | undefined

  constructor (readonly format: Format, start: EscapingContext, protected readonly maxBytes: number) {
    this.context = this.#start = start
    this.#room = Math.min(BLOCK_LENGTH, maxBytes)
  }

  /** Keeps what is written, so that the output can be written again for another context. */
  record (): this {
    this.#recording = []
    return this
  }

  literal (literal: Literal): void {
    this.#recording?.push(literal)
    const step = literal.stepFrom(this.context)
    if (step.isNotable) this.#mark(step, literal.origin)
    this.context = step.context
    this.append(step.text)
  }

  value (value: unknown): void {
    if (typeof value !== 'object') this.write(value)
    else if (value instanceof Attributes) value.writeTo(this)
    else if (value instanceof JsonText) this.#writeJsonText(value)
    else if (!this.#writeAsMarkup(value)) this.write(asCollection(value))
  }

  /** A value that is one of the template's own literals, so it may be markup where other values may not. */
  choice (value: unknown): void {
    const own = this.context.own(toText(value))
    const again = new Deferred((out) => out.choice(value))
    this.#recordAs(again, () => own === undefined ? this.value(value) : this.raw(own))
  }

  /** `i > 0 ? ',' : ''` */
  separator (text: unknown): void {
    this.raw(toText(text), true)
  }

  /** The result of a function that percent-encodes. */
  encoded (value: unknown): void {
    this.value(typeof value === 'string' ? new UrlEncoded(value) : value)
  }

  /** The result of a function that writes JSON. */
  json (value: unknown): void {
    this.value(typeof value === 'string' && this.format === 'html' ? new JsonText(value) : value)
  }

  /** What may be a boolean attribute whose whole value is one tag: `disabled="<%= off %>"`. */
  booleanAttribute (opening: Literal, closing: Literal, method: ValueMethod, value: unknown): void {
    const write = (): void => {
      if (isOff(value) && this.opensBoolean(opening)) return
      this.literal(opening)
      this[method](value)
      this.literal(closing)
    }
    if (!isOff(value)) return write()
    this.#recordAs(new Deferred((out) => out.booleanAttribute(opening, closing, method, value)), write)
  }

  opensBoolean (opening: Literal): boolean {
    return opening.stepFrom(this.context).context.traits.attribute === 'boolean'
  }

  raw (text: string, isOwn = false, locate?: Locator): void {
    this.#recording?.push(new Literal(text, isOwn))
    const step = this.context.step(text, isOwn)
    if (step.isNotable) this.#mark(step, locate)
    this.context = step.context
    this.append(step.text)
  }

  /** Writes a snippet as code where it fits, and as a value where it does not. */
  paste (snippet: Snippet): void {
    const { format, text, end, recording, locate } = snippet
    if (format !== this.format) {
      const adopted = this.context.adopt(format, text)
      return adopted === undefined ? this.value(text) : this.raw(adopted)
    }
    // Values are escaped, so a `<` is the snippet's own markup. With none, it is only text.
    if (this.context.traits.holdsDocument === true && text.includes('<')) {
      this.value(text)
    } else if (this.context === this.#start && this.#recording === undefined) {
      // It was written from this very context, which saves reading it again.
      if (locate !== undefined) this.#mark({ text, context: end, dropsComma: false }, locate)
      this.context = end
      this.append(text)
    } else if (recording !== undefined) {
      for (const item of recording) this.#replay(item)
    } else if (this.context.isOpen) {
      this.#pasteText(snippet)
    } else {
      this.value(text)
    }
  }

  finish (): string {
    // A UTF-16 unit takes at most three bytes, so a short output need not be measured.
    if (this.#blockBytes + this.#tail.length * 3 > this.maxBytes) this.#closeBlock()
    const output = this.#blocks + this.#tail
    return this.#marks === undefined ? output : this.#marks.withoutDropped(output)
  }

  /** Where an offset of a broken JSON output was written. */
  locate (offset: number): SourceLine | undefined {
    return this.#marks?.locate(offset)
  }

  toSnippet (): Snippet {
    const text = this.finish()
    const locate: Locator | undefined = this.#marks && ((offset) => this.locate(offset))
    return { format: this.format, text, end: this.context, recording: this.#recording, locate }
  }

  protected write (value: unknown): void {
    const { context } = this
    const written = context.escape(value)
    this.#recording?.push(snapshot(value))
    this.context = context.next ?? context.after(written)
    this.append(written)
  }

  protected append (text: string): void {
    if ((this.#tail += text).length > this.#room) this.#closeBlock()
  }

  /** Outside a directive, it is a text like any other. */
  #writeJsonText (value: JsonText): void {
    this.#recordAs(value, () => this.write(this.context.traits.isDirective === true ? value : value.text))
  }

  /** Tells whether `value` is one of the objects that are more than text in this context. */
  #writeAsMarkup (value: object | null): boolean {
    const markup = this.#markupOf(value)
    if (markup !== undefined) this.#recordAs(value, () => this.raw(markup))
    return markup !== undefined
  }

  #markupOf (value: object | null): string | undefined {
    if (value instanceof UrlPath) return this.context.path(value.text)
    if (!(value instanceof SafeHtml) || this.format !== 'html') return undefined
    return value instanceof TranslatedHtml && !this.context.isOpen ? undefined : value.html
  }

  /** A last comma stays the template's own, so that a closing bracket can still drop it. */
  #pasteText ({ text, end, locate }: Snippet): void {
    const comma = end.traits.isAfterComma === true ? text.lastIndexOf(',') : text.length
    this.raw(text.slice(0, comma), false, locate)
    if (comma < text.length) this.raw(text.slice(comma), true)
  }

  /** In another context, `item` may have to be written in another way. */
  #recordAs (item: unknown, write: () => void): void {
    const recording = this.#recording
    this.#recording = undefined
    write()
    this.#recording = recording
    recording?.push(item)
  }

  #mark ({ text, context, dropsComma }: Omit<Step, 'isNotable'>, origin: SourceLine | Locator | undefined): void {
    const length = this.#blocks.length + this.#tail.length
    this.#marks ??= new JsonMarks()
    if (dropsComma) this.#marks.dropCommaBefore(length)
    if (context.traits.isLost === true && origin !== undefined) this.#marks.addPiece(length, text, origin)
  }

  #replay (item: unknown): void {
    if (item instanceof Literal) this.literal(item)
    else if (item instanceof Deferred) item.writeTo(this)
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

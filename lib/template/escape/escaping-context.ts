// Each format is a state machine over its output. An escaping context is one state, and it knows how a value must be
// written there. A render follows the steps between contexts as it writes, so the escaping is right whichever way the
// template's code runs.
import type { Format } from '../../../types/core.js'

/** Thrown for output that cannot be made safe. Its message names the way out. */
export class Refusal extends Error {}

/** How a value is written at one context. */
export interface Slot {
  escape (value: unknown): string
  /**
   * A stand-in for the written value: a short text that moves the state as that does, so a render need not read the
   * value. The default is `x`, or nothing for an empty value.
   */
  sample?: string | ((written: string) => string)
}

export function sampleOf (sample: Slot['sample'], written: string): string {
  if (typeof sample === 'function') return sample(written)
  return sample ?? (written === '' ? '' : 'x')
}

interface StateMachine<State> {
  /**
   * The state after `text`, and the text itself if it had to change. It must not modify `state`.
   * `isOwn` tells the template's text from raw output.
   */
  read (state: State, text: string, isOwn: boolean): { state: State, text?: string, dropsComma?: boolean }
  /** A string, in place of a slot, tells why no value may stand here. */
  slot (state: State): Slot | string
  /** A few words for error messages. Branches must end in contexts that have the same name. */
  name (state: State): string
  /** Whether a finished output of the same format may stand here. */
  isOpen (state: State): boolean
  traits? (state: State): Traits
  /** One of the template's own literals as it must be written here, where escaping it as a value would spoil it. */
  own? (state: State, text: string): string | undefined
  /** A finished output of another format as it must be written here, if it can stay code. */
  adopt? (state: State, format: Format, text: string): string | undefined
  /** The result of `urlPath` as it must be written here, if this is a place for a path. */
  path? (state: State, path: string): string | undefined
}

/** What only some formats have to tell about a context. */
export interface Traits {
  /** The output up to here is known to be a well-formed whole. */
  isProven?: boolean
  /** The grammar has lost track, so the output may be broken. */
  isLost?: boolean
  /** The output ends in a comma that a closing bracket would drop. */
  isAfterComma?: boolean
  /** A partial that lands here is finished first, as a document of its own. */
  holdsDocument?: boolean
  /** In HTML, the part of an inner language that a value here is written as. */
  innerPart?: InnerPart
  /** What htmx, Alpine or Vue read a value here as. It is not escaped for that. */
  unescapedAs?: DirectivePart
  /** In an attribute that htmx, Alpine or Vue read. */
  isDirective?: boolean
  /** In a start tag, where another attribute can begin. */
  nextAttribute?: 'here' | 'after a space'
  /** This is the value of an attribute that has a meaning of its own for `false`. */
  attribute?: 'class' | 'boolean'
  /** What stands here is run, by the browser or by a library. */
  holdsCode?: boolean
}

export type InnerPart = 'query' | 'path' | 'script' | 'style element' | 'style attribute'
export type DirectivePart = 'code' | 'regex or comment' | 'cut script' | 'pairs' | 'url'

export interface Step {
  text: string
  context: EscapingContext
  /** Whether the last comma before `text` must go. */
  dropsComma: boolean
  /** Whether the writer has more to do than append. */
  isNotable: boolean
}

// Raw output can lead to any number of states. Forgetting them costs only time.
const MAX_CONTEXTS = 10_000
const MAX_REMEMBERED_TEXT = 64 * 1024

export class EscapingContext {
  readonly name: string
  readonly isOpen: boolean
  readonly isProven: boolean
  readonly traits: Traits
  readonly refusal: string | undefined
  readonly escape: (value: unknown) => string
  /** The context after a value, once it is known not to depend on the value. */
  next: EscapingContext | undefined

  readonly #sample: Slot['sample']
  readonly #afterSample = new Map<string, EscapingContext>()
  #lastText: string | undefined
  #lastWasOwn = false
  #lastStep: Step | undefined

  private constructor (
    private readonly machine: StateMachine<unknown>,
    private readonly state: unknown,
    private readonly known: Map<string, EscapingContext>
  ) {
    const slot = machine.slot(state)
    this.name = machine.name(state)
    this.isOpen = machine.isOpen(state)
    this.traits = machine.traits?.(state) ?? {}
    this.isProven = this.traits.isProven ?? false
    this.refusal = typeof slot === 'string' ? slot : undefined
    this.escape = typeof slot === 'string' ? () => { throw new Refusal(slot) } : slot.escape
    this.#sample = typeof slot === 'string' ? undefined : slot.sample
    known.set(JSON.stringify(state), this)
  }

  static start<State> (machine: StateMachine<State>, state: State): EscapingContext {
    return new EscapingContext(machine, state, new Map())
  }

  /** Reads literal text. The last step is kept, because raw output often repeats. */
  step (text: string, isOwn = false): Step {
    if (text === this.#lastText && isOwn === this.#lastWasOwn) return this.#lastStep as Step
    const result = this.machine.read(this.state, text, isOwn)
    if (this.known.size >= MAX_CONTEXTS) this.#forget()
    const known = this.known.get(JSON.stringify(result.state))
    const context = known ?? new EscapingContext(this.machine, result.state, this.known)
    const dropsComma = result.dropsComma === true
    const isNotable = dropsComma || context.traits.isLost === true
    const step = { text: result.text ?? text, context, dropsComma, isNotable }
    if (text.length <= MAX_REMEMBERED_TEXT) {
      this.#lastText = text
      this.#lastWasOwn = isOwn
      this.#lastStep = step
    }
    return step
  }

  /** The context after an escaped value. */
  after (written: string): EscapingContext {
    const sample = sampleOf(this.#sample, written)
    if (sample === '') return this
    let context = this.#afterSample.get(sample)
    if (context === undefined) {
      context = this.step(sample).context
      this.#afterSample.set(sample, context)
    }
    const isSameForAnyValue = typeof this.#sample === 'string' || (this.#sample === undefined && context === this)
    if (isSameForAnyValue) this.next = context
    return context
  }

  /** The context after a usual value, for the compiler. */
  afterAnyValue (): EscapingContext {
    return this.after(typeof this.#sample === 'string' ? 'x' : this.escape('x'))
  }

  /** How to write a literal that a `<%= %>` chose, unless it is a value like any other. */
  own (text: string): string | undefined {
    return this.refusal === undefined ? this.machine.own?.(this.state, text) : text
  }

  afterChoice (text: string): EscapingContext {
    const own = this.own(text)
    return own === undefined ? this.after(this.escape(text)) : this.step(own).context
  }

  adopt (format: Format, text: string): string | undefined {
    return this.machine.adopt?.(this.state, format, text)
  }

  path (path: string): string | undefined {
    return this.machine.path?.(this.state, path)
  }

  #forget (): void {
    const [start] = this.known
    this.known.clear()
    this.known.set(...start)
  }
}

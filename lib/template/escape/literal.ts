import type { EscapingContext, Step } from './escaping-context.js'

/** Where a literal stands in its template. */
export interface SourceLine {
  template: { name: string, source: string }
  line: number
}

/** A template's literal text, with the steps that it has taken so far. */
export class Literal {
  #from: EscapingContext | undefined
  #step: Step | undefined
  #others: WeakMap<EscapingContext, Step> | undefined

  constructor (readonly text: string, readonly isOwn: boolean, readonly origin?: SourceLine) {}

  /** Nearly every literal is reached at only one context, which costs a comparison and no lookup. */
  stepFrom (context: EscapingContext): Step {
    if (context === this.#from) return this.#step as Step
    return this.#others?.get(context) ?? this.#learn(context)
  }

  #learn (context: EscapingContext): Step {
    const step = context.step(this.text, this.isOwn)
    if (this.#from === undefined) {
      this.#from = context
      this.#step = step
    } else {
      this.#others ??= new WeakMap()
      this.#others.set(context, step)
    }
    return step
  }
}

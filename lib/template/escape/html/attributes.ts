// The result of `attrs`. Each attribute goes through the tokenizer as if the template had written it out.
import { Misuse } from '../../../base/errors.js'
import { Memo } from '../../../base/memo.js'
import { Refusal, type EscapingContext } from '../escaping-context.js'
import { Literal } from '../literal.js'

interface Output {
  readonly context: EscapingContext
  literal (literal: Literal): void
  value (value: unknown): void
}

/** The texts around one attribute's value. Each remembers its steps, as a template's own literals do. */
interface Spelling {
  lowerCase: string
  bare: Literal
  opening: Literal
  closing: Literal
}

/** What the HTML standard forbids in a name (section 13.1.2.3), and what a parser would take for a mistake. */
const NOT_IN_NAME = /[\s"'<>/=`\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]+/gu
const MAX_NAME = 200
const SPACE = new Literal(' ', true)
const OUTSIDE_TAG = 'attrs(…) must be a whole tag inside an HTML start tag, as in <input <%= attrs({ name }) %>>'

const spellings = new Memo<Spelling>()

/** A spread copies a symbol too, so `{ ...attrs(a) }` can be told from an object of attributes. */
export const kValues = Symbol('values')

export class Attributes {
  readonly [kValues]: Readonly<Record<string, unknown>>

  constructor (values: Readonly<Record<string, unknown>>) {
    this[kValues] = values
  }

  writeTo (out: Output): void {
    if (out.context.traits.nextAttribute === undefined) throw new Refusal(OUTSIDE_TAG)
    const values = this[kValues]
    let capitalized: Set<string> | undefined
    for (const name of Object.keys(values)) {
      const { lowerCase, bare, opening, closing } = spellings.get(name) ?? spellings.keep(name, spell(name))
      const value = values[name]
      if (isOff(value)) continue
      if (lowerCase !== name) {
        // HTML ignores the case of a name, and drops the second of two attributes.
        const isRepeat = capitalized?.has(lowerCase) || (Object.hasOwn(values, lowerCase) && !isOff(values[lowerCase]))
        if (isRepeat) throw new Refusal(`attrs was given "${lowerCase}" twice, once as "${name}"`)
        capitalized = (capitalized ?? new Set()).add(lowerCase)
      }

      if (out.context.traits.nextAttribute !== 'here') out.literal(SPACE)
      out.literal(value === true ? bare : opening)
      if (value === true) continue
      if (out.context.traits.holdsCode === true) throw runsAsCode(name)
      out.value(value)
      out.literal(closing)
    }
  }

  toJSON (): never {
    throw new Misuse(OUTSIDE_TAG)
  }

  toString (): never {
    throw new Misuse(OUTSIDE_TAG)
  }
}

/** Whether an attribute with this value is left out. */
export function isOff (value: unknown): boolean {
  return value === false || value === null || value === undefined
}

export function problemOfAttributeName (name: string): string | undefined {
  const mended = name.replace(NOT_IN_NAME, ' ').trim().replaceAll(' ', '-')
  if (name !== '' && name === mended && name.length <= MAX_NAME) return undefined
  const hint = mended === '' || mended.length > MAX_NAME ? '' : `. Did you mean "${mended}"?`
  return `${JSON.stringify(name.slice(0, MAX_NAME))} is no attribute name${hint}`
}

function spell (name: string): Spelling {
  const problem = problemOfAttributeName(name)
  if (problem !== undefined) throw new Refusal(problem)
  return {
    lowerCase: name.toLowerCase(),
    bare: new Literal(name, true),
    opening: new Literal(`${name}="`, true),
    closing: new Literal('"', true)
  }
}

function runsAsCode (name: string): Refusal {
  return new Refusal(`attrs refuses "${name}", because its value can run as code. Write that attribute out in the tag`)
}

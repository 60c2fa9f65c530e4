// Finds the escaping context of each value, and refuses one that cannot be made safe there. On the way, each literal
// notes where it leads, which saves the first render that work. A path that this cannot see is checked as it runs.
import type { AnyNode } from 'acorn'
import type { Format } from '../../../types/core.js'
import { startOf } from '../escape/index.js'
import type { Place } from '../escape/place.js'
import { SourceFault } from '../faults.js'
import type { Write } from '../parse/program.js'
import type { Analysis } from './analysis.js'
import { followFlow } from './control-flow.js'
import { choicesOf, isSeparator } from './value-types.js'

/** The expression of a `<%= %>` that is escaped, and one place where it can land. */
export interface EscapedValue {
  expression: AnyNode
  place: Place
}

interface Contexts {
  values: readonly EscapedValue[]
  /** Where the output can end. */
  atEnd: readonly Place[]
}

/** In the other formats, any flow is right, or the render is refused. */
export const CHECKED_FORMATS: ReadonlySet<Format> = new Set(['html', 'js', 'css'])

const MAX_PLACES = 32
/** Unknown text most likely adds an attribute or a word. */
const UNKNOWN_TEXT = ' x'

/** It throws a `SourceFault` for a value that cannot be made safe. */
export function contextsOf (analysis: Analysis): Contexts {
  return analysis.once(findContexts)
}

function findContexts (analysis: Analysis): Contexts {
  const { program, format } = analysis
  if (!CHECKED_FORMATS.has(format)) return { values: [], atEnd: [] }
  const values: EscapedValue[] = []

  function join (places: readonly Place[], node: AnyNode): readonly Place[] {
    const other = places.find((place) => place.name !== places[0].name)
    if (other === undefined) return distinct(places)
    throw new SourceFault(
      `branches end in different places: ${places[0].name} and ${other.name}. ` +
      'Close in each branch or loop what it opens, or write the part that differs with <%~ %>',
      program.rangeOf(node)
    )
  }

  function placesAfterTag (place: Place, expression: AnyNode, { kind }: Write): Place[] {
    const choices = choicesOf(expression, analysis)
    const isUnescaped = kind === 'raw' || isSeparator(choices) || analysis.calleeOf(expression)?.gives === 'markup'
    if (isUnescaped) {
      const texts = choices ?? [expression.type === 'Literal' ? String(expression.value) : UNKNOWN_TEXT]
      return texts.map((text) => place.step(text).place)
    }
    if (choices !== undefined) return choices.map((text) => place.afterChoice(text))

    if (place.refusal !== undefined) throw new SourceFault(place.refusal, program.rangeOf(expression))
    values.push({ expression, place })
    return [place.after(place.escape('x'))]
  }

  const start = [startOf(format)]
  const atEnd = followFlow<Place>(analysis, {
    captureStart: start,
    rounds: 2,
    join,
    write (places, node, write) {
      const literal = program.literals[write.literal]
      if (write.kind === 'text') return distinct(places.map((place) => literal.stepFrom(place).place))
      return distinct(join(places, node).flatMap((place) => placesAfterTag(place, node.right, write)))
    }
  }, start)
  return { values, atEnd }
}

function distinct (places: readonly Place[]): readonly Place[] {
  return places.length < 2 ? places : [...new Set(places)].slice(0, MAX_PLACES)
}

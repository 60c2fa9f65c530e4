// Reports the values that cannot be made safe, and teaches the literals their steps ahead of the first
// render. A path that the flow cannot see, such as a call through a variable, is checked as it runs.
import type { AnyNode } from 'acorn'
import type { Format } from '../../../types/core.js'
import { startOf } from '../escape/index.js'
import type { Place } from '../escape/place.js'
import { SourceFault } from '../faults.js'
import { followFlow } from './control-flow.js'
import type { Program, Write } from '../parse/program.js'
import { calleeOf, choicesOf, isSeparator } from '../parse/ast.js'

/** The expression of a `<%= %>` that is escaped, and one place where it can land. */
export interface PlacedValue {
  expression: AnyNode
  line: number
  place: Place
}

export interface Places {
  placedValues: readonly PlacedValue[]
  /** Where the output can end. */
  endPlaces: readonly Place[]
}

/** In the other formats, any flow is right, or the render is refused. */
export const CHECKED_FORMATS: ReadonlySet<Format> = new Set(['html', 'js', 'css'])

const MAX_PLACES = 32
/** Unknown text most likely adds an attribute or a word. */
const UNKNOWN_TEXT = ' x'

export function checkPlaces (program: Program, format: Format): Places {
  if (!CHECKED_FORMATS.has(format)) return { placedValues: [], endPlaces: [] }
  const values: PlacedValue[] = []

  function join (places: readonly Place[], node: AnyNode): readonly Place[] {
    const other = places.find((place) => place.name !== places[0].name)
    if (other === undefined) return distinct(places)
    throw new SourceFault(
      `branches end in different places: ${places[0].name} and ${other.name}. ` +
      'Close in each branch or loop what it opens, or write the part that differs with <%~ %>',
      program.lineAt(node.start)
    )
  }

  function placesAfterTag (place: Place, expression: AnyNode, { kind, line }: Write): Place[] {
    const choices = choicesOf(expression)
    const isUnescaped = kind === 'raw' || isSeparator(expression) || calleeOf(expression) === 'htmlSafe'
    if (isUnescaped) {
      const texts = choices ?? [expression.type === 'Literal' ? String(expression.value) : UNKNOWN_TEXT]
      return texts.map((text) => place.step(text).place)
    }
    if (choices !== undefined) return choices.map((text) => place.afterChoice(text))

    if (place.refusal !== undefined) throw new SourceFault(place.refusal, line)
    values.push({ expression, line, place })
    return [place.after(place.escape('x'))]
  }

  const start = [startOf(format)]
  const endPlaces = followFlow<Place>(program, {
    captureStart: start,
    rounds: 2,
    join,
    write (places, node, write) {
      const literal = program.literals[write.literal]
      if (write.kind === 'text') return distinct(places.map((place) => literal.stepFrom(place).place))
      return distinct(join(places, node).flatMap((place) => placesAfterTag(place, node.right, write)))
    }
  }, start)
  return { placedValues: values, endPlaces }
}

function distinct (places: readonly Place[]): readonly Place[] {
  return [...new Set(places)].slice(0, MAX_PLACES)
}

// Reports the values that cannot be made safe, and teaches the literals their steps ahead of the first
// render. A path that the flow cannot see, such as a call through a variable, is checked as it runs.
import type { AnyNode } from 'acorn'
import type { Place } from '../escape/place.js'
import { SourceFault, type Remark } from './faults.js'
import { followFlow } from './flow.js'
import { calleeOf, choicesOf, isSeparator, type Program } from './program.js'

const MAX_PLACES = 32
/** A tag that is just a call of one of these gives what its author means by it. */
const DELIBERATE = ['urlPath', 'encodeURIComponent']

/** Gives the tags whose output can differ from stock Eta's by more than entities. */
export function checkPlaces (program: Program, start: Place): Remark[] {
  const unlikeEta = new Map<AnyNode, Remark>()

  function join (places: readonly Place[], node: AnyNode): readonly Place[] {
    const other = places.find((place) => place.name !== places[0].name)
    if (other === undefined) return distinct(places)
    throw new SourceFault(
      `branches end in different places: ${places[0].name} and ${other.name}. ` +
      'Close in each branch or loop what it opens, or write the part that differs with <%~ %>',
      program.lineAt(node.start)
    )
  }

  followFlow<Place>(program, {
    captureStart: [start],
    rounds: 2,
    join,
    write (places, node, { kind, line, literal }) {
      if (kind === 'text') return distinct(places.map((place) => program.literals[literal].stepFrom(place).place))

      const { right } = node
      const choices = choicesOf(right)
      const isVouched = kind === 'raw' || isSeparator(right) || calleeOf(right) === 'htmlSafe'
      return distinct(join(places, node).flatMap((place) => {
        if (choices !== undefined && !isVouched) return choices.map((text) => place.afterChoice(text))
        // Unknown text most likely adds an attribute or a word.
        if (isVouched) return (choices ?? [right.type === 'Literal' ? String(right.value) : ' x']).map((text) => place.step(text).place)
        if (place.refusal !== undefined) throw new SourceFault(place.refusal, line)
        const message = place.traits.unlikeEta
        if (message !== undefined && right.type !== 'ObjectExpression' && !DELIBERATE.includes(calleeOf(right) ?? '')) unlikeEta.set(node, { line, message })
        return place.after(place.escape('x'))
      }))
    }
  }, [start])
  return [...unlikeEta.values()]
}

function distinct (places: readonly Place[]): readonly Place[] {
  return [...new Set(places)].slice(0, MAX_PLACES)
}

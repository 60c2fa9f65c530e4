// Finds the escaping context of each value, and refuses one that cannot be made safe there.
// A path that this cannot see is checked as it runs.
import type { AnyNode } from 'acorn'
import type { Format } from '../../../types/core.js'
import { startOf } from '../escape/index.js'
import type { EscapingContext } from '../escape/escaping-context.js'
import { SourceFault } from '../faults.js'
import type { Write } from '../parse/program.js'
import type { Analysis } from './analysis.js'
import { followFlow } from './control-flow.js'
import { resolve } from './paths.js'
import { choicesOf, isSeparator } from './value-types.js'

/** The expression of a `<%= %>` that is escaped, and one context where it can land. */
export interface EscapedValue {
  expression: AnyNode
  context: EscapingContext
}

interface Contexts {
  values: readonly EscapedValue[]
  /** Where the output can end. */
  atEnd: readonly EscapingContext[]
}

/** In the other formats, any flow is right, or the render is refused. */
export const CHECKED_FORMATS: ReadonlySet<Format> = new Set(['html', 'js', 'css'])

const MAX_CONTEXTS = 32
/** Unknown text most likely adds an attribute or a word. */
const UNKNOWN_TEXT = ' x'

/** It throws a `SourceFault` for a value that cannot be made safe. */
export function contextsOf (analysis: Analysis): Contexts {
  return analysis.once(findContexts)
}

function findContexts (analysis: Analysis): Contexts {
  const { program, format, environment } = analysis
  if (!CHECKED_FORMATS.has(format)) return { values: [], atEnd: [] }
  const values: EscapedValue[] = []

  function join (contexts: readonly EscapingContext[], node: AnyNode): readonly EscapingContext[] {
    const other = contexts.find((context) => context.name !== contexts[0].name)
    if (other === undefined) return distinct(contexts)
    throw new SourceFault(
      `branches end in different places: ${contexts[0].name} and ${other.name}. ` +
      'Close in each branch or loop what it opens, or write the part that differs with <%~ %>',
      program.rangeOf(node)
    )
  }

  function contextsAfterTag (context: EscapingContext, expression: AnyNode, { kind }: Write): EscapingContext[] {
    // The render checks each attribute, and refuses them outside a start tag.
    if (analysis.calleeOf(resolve(expression, analysis))?.gives === 'attributes') return [context.step(' x').context]
    const choices = choicesOf(expression, analysis)
    const isUnescaped = kind === 'raw' || isSeparator(choices) || analysis.calleeOf(expression)?.gives === 'markup'
    if (isUnescaped) {
      const texts = choices ?? [expression.type === 'Literal' ? String(expression.value) : UNKNOWN_TEXT]
      return texts.map((text) => context.step(text).context)
    }
    if (choices !== undefined) return choices.map((text) => context.afterChoice(text))

    if (context.refusal !== undefined) throw new SourceFault(context.refusal, program.rangeOf(expression))
    values.push({ expression, context })
    return [context.afterAnyValue()]
  }

  const start = [startOf(format, environment.escapeDirectives)]
  const atEnd = followFlow<EscapingContext>(analysis, {
    captureStart: start,
    rounds: 2,
    join,
    border (contexts, call) {
      const inside = contexts.find(({ isOpen }) => !isOpen)
      if (inside !== undefined) throw new SourceFault(misplacedFragment(inside), program.rangeOf(call.callee))
    },
    write (contexts, node, write) {
      const literal = program.literals[write.literal]
      if (write.kind === 'text') return distinct(contexts.map((context) => literal.stepFrom(context).context))
      return distinct(join(contexts, node).flatMap((context) => contextsAfterTag(context, node.right, write)))
    }
  }, start)
  return { values, atEnd }
}

export function misplacedFragment ({ name }: EscapingContext): string {
  return `a fragment cannot begin or end inside ${name}, since it is also sent by itself. Put it around whole elements`
}

function distinct (contexts: readonly EscapingContext[]): readonly EscapingContext[] {
  return contexts.length < 2 ? contexts : [...new Set(contexts)].slice(0, MAX_CONTEXTS)
}

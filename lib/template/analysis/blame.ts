// A value that a helper refuses is the fault of whoever sent it. Only a render knows what `it` holds,
// so this finds the fields of `it` that a value comes from, and the render looks for a response among them.
import type { AnyNode } from 'acorn'
import { fieldOf } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import { callsTaking, hasSpread, knownCalls, listIteratedBy } from './calls.js'
import { CONCEIVABLE, ITEM } from './data-flow.js'
import { Tracer } from './origins.js'
import { ANY_FIELD } from './paths.js'

/** Among the fields of `it`, this stands for `request`. */
export const REQUEST = '\0request'

/** The fields of `it` from which a value can come. */
export type Senders = readonly string[]

/** The names of the helpers that may refuse a value from `it`, each with the senders of that value. */
export function blamedHelpers (analysis: Analysis): Map<AnyNode, Senders> {
  const called = knownCalls(analysis)
    .filter(({ callee }) => callee.mayRefuse)
    .map(({ node }) => ({ name: node.callee, values: hasSpread(node) ? node.arguments : node.arguments.slice(0, 1) }))
  const calledBack = analysis.nodes('Identifier')
    .filter((name) => analysis.builtInOf(name)?.mayRefuse)
    .map((name) => ({ name, values: [listIteratedBy(name, analysis) ?? []].flat() }))

  const senders = [...called, ...calledBack].map(({ name, values }) => [name, sendersOf(values, analysis)] as const)
  return new Map(senders.filter(([, fields]) => fields.length > 0 && !fields.includes(REQUEST)))
}

/** The senders of each field that the template passes to its partials and layouts. */
export function sendersOfPassedData (analysis: Analysis): Map<string, Senders> {
  const byField = new Map<string, Senders>()
  for (const { argument } of callsTaking('template data', analysis)) {
    for (const part of argument.type === 'ObjectExpression' ? argument.properties : [argument]) {
      const field = part.type === 'Property' ? fieldOf(part) ?? ANY_FIELD : ANY_FIELD
      const senders = sendersOf([part.type === 'Property' ? part.value : part], analysis)
      byField.set(field, [...new Set([...byField.get(field) ?? [], ...senders])])
    }
  }
  return byField
}

function createTracer (analysis: Analysis): Tracer {
  return new Tracer(analysis, { maxDoubt: CONCEIVABLE })
}

function sendersOf (values: readonly AnyNode[], analysis: Analysis): Senders {
  const origins = values.flatMap((value) => analysis.once(createTracer).originsOf(value))
  return [...new Set(origins.flatMap(({ kind, path: [field = ANY_FIELD] }) => {
    if (kind === 'data') return field === ITEM ? ANY_FIELD : field
    return kind === 'request' ? REQUEST : []
  }))]
}

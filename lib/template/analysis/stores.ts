// What a template puts into its objects and lists, as by `list.push(x)`, `row.name = x` or `Object.assign(o, x)`.
import type { AnyNode } from 'acorn'
import { fieldOf, isFunction, receiverOf } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import { assignedTo, assignmentsTo } from './assignments.js'
import type { Binding } from './bindings.js'
import { argumentFor, knownCallOf } from './calls.js'
import { CONCEIVABLE, inputsOf, ITEM, type Input } from './data-flow.js'
import { ANY_FIELD } from './paths.js'
import { isScalar } from './value-types.js'

interface Store {
  target: AnyNode
  key: string
  values: readonly AnyNode[]
  /** Whether it surely changes the target. A method that nothing declares only may. */
  isCertain: boolean
}

/** All that may be put into what a name holds, also by way of another name for it or for a part of it. */
export function storesOf (binding: Binding, analysis: Analysis): readonly Input[] {
  return analysis.once(storesByBinding).get(binding) ?? []
}

/** Whether the template surely changes what this variable holds, as `groups[key].size = 1` does. */
export function isChanged (variable: Binding, analysis: Analysis): boolean {
  return analysis.once(findStores).some(({ target, isCertain }) => {
    let root = target
    while (root.type === 'MemberExpression') root = root.object
    return isCertain && analysis.variableOf(root) === variable
  })
}

function findStores (analysis: Analysis): Store[] {
  const assigned = analysis.nodes('MemberExpression').filter((node) => analysis.isWritten(node)).map((node): Store => {
    const values = assignedTo(node, [], analysis).map((input) => input.node)
    const key = fieldOf(node)
    if (key === undefined) values.push(node.property)
    return { target: node.object, key: key ?? ANY_FIELD, values, isCertain: true }
  })

  const passed = analysis.nodes('CallExpression').flatMap((node): Store | [] => {
    const call = knownCallOf(node, analysis)
    const isCertain = call?.callee.effect === 'mutation'
    const target = isCertain ? argumentFor(call.callee.from[0], call) : receiverOf(node)
    if (target === undefined || (!isCertain && (call !== undefined || analysis.knownName(target)))) return []
    const values = node.arguments.filter((value) => isCertain || !isFunction(value))
    return { target, key: ANY_FIELD, values, isCertain }
  })
  return [...assigned, ...passed]
}

function storesByBinding (analysis: Analysis): Map<Binding, Input[]> {
  const byBinding = new Map<Binding, Input[]>()
  const ownersByName = new Map<unknown, Map<Binding, Set<string>>>()

  for (const { target, key, values } of analysis.once(findStores)) {
    const texts = values.filter((value) => value.type !== 'Literal' && !isScalar(value, analysis))
    if (texts.length === 0) continue
    // Most stores go straight into a variable, and many into the same one.
    const name = analysis.variableOf(target) ?? target
    const owners = ownersByName.get(name) ?? ownersOf(target, analysis)
    ownersByName.set(name, owners)

    for (const [owner, fields] of owners) {
      const inputs = byBinding.get(owner) ?? []
      byBinding.set(owner, inputs)
      for (const field of fields) {
        for (const node of texts) inputs.push({ node, key: field || key, doubt: CONCEIVABLE, becomes: 'unknown' })
      }
    }
  }
  return byBinding
}

/** The names that may hold the object `target`, each with the fields under which it lies. `''` is the name itself. */
function ownersOf (target: AnyNode, analysis: Analysis): Map<Binding, Set<string>> {
  const owners = new Map<Binding, Set<string>>()
  const steps: Array<[AnyNode, string]> = [[target, '']]

  for (const [node, field] of steps) {
    const binding = analysis.bindings.of(node)
    if (binding !== undefined) {
      const fields = owners.get(binding) ?? new Set()
      if (fields.has(field) || binding.kind === 'global') continue
      owners.set(binding, fields.add(field))
    }
    const inputs = binding === undefined ? inputsOf(node, analysis) : assignmentsTo(binding, analysis)
    for (const { node: source, fields = [], becomes, key } of inputs) {
      // A text holds nothing, and a literal is a new object.
      if (becomes === 'text' || (key !== undefined && field === '')) continue
      const [outer = key === undefined ? field : ''] = fields
      steps.push([source, outer === ITEM ? ANY_FIELD : outer])
    }
  }
  return owners
}

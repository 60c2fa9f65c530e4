// Under `strict`, a missing value must not leave a gap in the output. This finds the expressions that are checked.
import type { AnyNode } from 'acorn'
import { fieldOf, isFunction, literalText, methodOf } from '../parse/ast.js'
import type { Analysis } from './analysis.js'
import { argumentFor, knownCalls } from './calls.js'
import { contextsOf } from './escaping-contexts.js'
import type { Declaration } from './facts.js'
import { isMarkedOptional, isTested } from './guards.js'
import { resolve } from './paths.js'

export interface Needed {
  node: AnyNode
  /** For `{ name }`, whose key must be written out before the check. */
  shorthandKey?: string
  /** Whether it is joined into a text. */
  isInText?: boolean
  /** In `class` and `attrs`, a part that is missing is only one that is off. */
  mayBeOff?: boolean
}

/**
 * The values that a tag with `node` prints. An object that is written in the tag prints
 * its fields, so each is checked. Otherwise a misspelt one would vanish from the JSON.
 */
export function printedBy (node: AnyNode, analysis: Analysis): Needed[] {
  const switches = switchesIn(node, analysis)
  if (switches === undefined) return partsOf(node, analysis, false)
  return partsOf(switches, analysis, false).map((part) => ({ ...part, mayBeOff: !part.isInText }))
}

/** The object or the list that is written in `class`, or in a call of `attrs`. */
function switchesIn (node: AnyNode, analysis: Analysis): AnyNode | undefined {
  if (node.type === 'CallExpression') {
    return analysis.calleeOf(node)?.gives === 'attributes' ? node.arguments[0] : undefined
  }
  const isTable = node.type === 'ObjectExpression' || node.type === 'ArrayExpression'
  return isTable && analysis.once(valuesInClass).has(node) ? node : undefined
}

function valuesInClass (analysis: Analysis): Set<AnyNode> {
  const inClass = contextsOf(analysis).values.filter(({ context }) => context.traits.attribute === 'class')
  return new Set(inClass.map(({ expression }) => expression))
}

/** The values that would go into a helper and come out as a gap. */
export function neededArguments (analysis: Analysis): Array<Needed & { helper: Declaration }> {
  return knownCalls(analysis).toReversed().flatMap((call) => {
    const { needs } = call.callee
    if (needs === undefined || isTested(call.node, analysis)) return []
    return needs
      .flatMap((parameter) => argumentFor(parameter, call) ?? [])
      .flatMap((argument) => analysis.isUndefined(argument) ? [] : partsOf(argument, analysis, true))
      .map((needed) => ({ ...needed, helper: call.callee }))
  })
}

/** The objects, lists and strings that the template builds from other values, and keeps in a variable. */
export function builtValues (analysis: Analysis): AnyNode[] {
  const values = analysis.nodes('VariableDeclarator').flatMap(({ id, init }) => id.type === 'Identifier' ? init ?? [] : [])
  return values.filter((value) => {
    const isLiteral = value.type === 'ObjectExpression' || value.type === 'ArrayExpression'
    return (isLiteral || joinsText(value) || mappedBy(value) !== undefined) && printedBy(value, analysis).length > 0
  })
}

/** `becomesText` tells that a missing value would not print as nothing, but as the word or as a gap in a text. */
function partsOf (node: AnyNode, analysis: Analysis, becomesText: boolean): Needed[] {
  const inner = (part: AnyNode | null): Needed[] => part ? partsOf(part, analysis, becomesText) : []
  const inText = (part: AnyNode): Needed[] => partsOf(part, analysis, true)

  switch (node.type) {
    case 'Literal': case 'SpreadElement': return []
    case 'ArrayExpression': return node.elements.flatMap(inner)
    case 'TemplateLiteral': return node.expressions.flatMap(inText)
    case 'ObjectExpression':
      return node.properties.flatMap((property) => {
        if (property.type !== 'Property' || isFunction(property.value) || analysis.isUndefined(property.value)) return []
        const shorthandKey = property.shorthand ? fieldOf(property) : undefined
        return inner(property.value).map((part) => ({ shorthandKey, ...part }))
      })
    case 'BinaryExpression':
      if (joinsText(node)) return [node.left, node.right].flatMap(inText)
      break
    case 'ConditionalExpression':
      if (isMarkedOptional(node.test)) return []
      return [node.consequent, node.alternate].filter((branch) => !analysis.isUndefined(branch)).flatMap(inner)
  }
  const item = mappedBy(node)
  if (item !== undefined) return inner(item)
  if (isMarkedOptional(node)) return []

  const result = becomesText ? node : untestedPartOf(node, analysis)
  return result === undefined || mayGiveNothing(result, analysis) ? [] : [{ node: result, isInText: becomesText }]
}

/** In `a && b`, the template has tested `a`, so only `b` can be missing by mistake. */
function untestedPartOf (node: AnyNode, analysis: Analysis): AnyNode | undefined {
  const value = resolve(node, analysis)
  if (value.type !== 'LogicalExpression') return node
  if (value.operator !== '&&' && value.right.type !== 'LogicalExpression') return node
  if (analysis.isUndefined(value.right)) return undefined
  if (value === node) return untestedPartOf(value.right, analysis)
  // Where a constant is printed, nothing tells which side it took.
  return value.right.type === 'Literal' ? undefined : node
}

/** Eta's users write `layout(…)` in any kind of tag, and `tern` may leave its last branch out. */
function mayGiveNothing (node: AnyNode, analysis: Analysis): boolean {
  const callee = analysis.calleeOf(node)
  return callee?.gives === 'nothing' || Object.values(callee?.guards ?? {}).includes('condition')
}

/** The item in `list.map((item) => …)`. */
function mappedBy (node: AnyNode): AnyNode | undefined {
  const callback = node.type === 'CallExpression' && methodOf(node) === 'map' ? node.arguments[0] : undefined
  return callback?.type === 'ArrowFunctionExpression' && callback.expression ? callback.body : undefined
}

function joinsText (node: AnyNode): boolean {
  if (node.type === 'BinaryExpression') return node.operator === '+' && (joinsText(node.left) || joinsText(node.right))
  return node.type === 'TemplateLiteral' || literalText(node) !== undefined
}

// Under `strict`, a missing value must not leave a gap in the output. This finds the expressions that are checked.
import type { AnyNode, CallExpression } from 'acorn'
import type { Program } from '../parse/program.js'
import { calleeOf, fieldOf, isFunction, isUndefined, literalText, methodOf, nodesOf } from '../parse/ast.js'

export interface Needed {
  node: AnyNode
  /** For `{ name }`, whose key must be written out before the check. */
  shorthandKey?: string
}

interface NeededArgument extends Needed {
  helper: string
}

/** These give nothing, and Eta's users write them in any kind of tag. `tern` may leave its last branch out. */
const MAY_GIVE_NOTHING = ['layout', 'output', 'tern']

const TEXT_HELPERS = `
  upper lower title trim trimPrefix trimSuffix replace split join repeat substr urlPath escapeSlack escapeMarkdown
  htmlSafe toJson base64Encode base64Decode decodeText formatDate formatNumber encodeURIComponent response.attachment
`.trim().split(/\s+/)

/** The functions that turn a missing value into a gap, with the positions at which they take one. */
const GAP_ARGUMENTS = new Map([
  ...TEXT_HELPERS.map((name): [string, number[]] => [name, [0]]),
  ['T', [0, 1]],
  ['THtml', [0, 1]],
  ['response.header', [1]]
])

/** What goes into these does not come out, or is replaced if it is missing. */
const TESTING_HELPERS = ['defaultTo', 'required', 'len', 'tern', 'contains', 'hasPrefix', 'hasSuffix', 'safeEqual']

/**
 * The values that `node` prints. An object that is written in the tag prints
 * its fields, so each is checked. Otherwise a misspelt one would vanish from the JSON.
 */
export function printedBy (node: AnyNode): Needed[] {
  switch (node.type) {
    case 'Literal': case 'SpreadElement': return []
    case 'ObjectExpression': return node.properties.flatMap(printedByProperty)
    case 'ArrayExpression': return node.elements.flatMap((element) => element ? printedBy(element) : [])
    case 'TemplateLiteral': return node.expressions.flatMap(printedBy)
    case 'BinaryExpression':
      // Joined to text, a missing value would print as the word.
      if (joinsText(node)) return [node.left, node.right].flatMap(printedBy)
      break
    case 'ConditionalExpression':
      if (mayBeMissing(node.test)) return []
      return [node.consequent, node.alternate].filter((branch) => !isUndefined(branch)).flatMap(printedBy)
  }
  const item = mappedBy(node)
  if (item !== undefined) return printedBy(item)

  const mayGiveNothing = MAY_GIVE_NOTHING.includes(calleeOf(node) ?? '') || methodOf(node) === 'forEach'
  return mayGiveNothing || mayBeMissing(node) ? [] : [{ node }]
}

/**
 * The values that would go into a helper and come out as a gap, each with the
 * helper's name. `isOurs` tells that neither the template nor the app has taken a name.
 */
export function passedToHelpers (program: Program, isOurs: (name: string) => boolean): NeededArgument[] {
  let tested: Set<AnyNode> | undefined
  return program.nodes.toReversed().flatMap((call) => {
    if (call.type !== 'CallExpression') return []
    const helper = nameOf(call)
    const positions = GAP_ARGUMENTS.get(helper)
    if (positions === undefined || !isOurs(helper.split('.')[0])) return []
    if ((tested ??= testedNodes(program)).has(call)) return []

    return positions
      .flatMap((position) => call.arguments[position] ?? [])
      .flatMap((argument) => isUndefined(argument) ? [] : printedBy(argument))
      .map((needed) => ({ ...needed, helper }))
  })
}

/** The objects, lists and strings that the template builds from other values, and keeps in a variable. */
export function builtValues ({ nodes }: Program): AnyNode[] {
  const declarators = nodes.filter((node) => node.type === 'VariableDeclarator')
  const values = declarators.flatMap(({ id, init }) => id.type === 'Identifier' ? init ?? [] : [])
  return values.filter((value) => {
    const isLiteral = value.type === 'ObjectExpression' || value.type === 'ArrayExpression'
    return (isLiteral || joinsText(value) || mappedBy(value) !== undefined) && printedBy(value).length > 0
  })
}

function nameOf ({ callee }: CallExpression): string {
  if (callee.type === 'Identifier') return callee.name
  const isMethod = callee.type === 'MemberExpression' && callee.object.type === 'Identifier'
  return isMethod ? `${(callee.object as { name: string }).name}.${fieldOf(callee)}` : ''
}

/** The nodes whose result the template looks at before it prints it, as in `if (trim(it.note))`. */
function testedNodes ({ nodes }: Program): Set<AnyNode> {
  const inTests = nodes.flatMap(testsIn).flatMap(nodesOf)
  const testedNames = new Set(inTests.flatMap((node) => node.type === 'Identifier' ? node.name : []))
  const throughVariables = nodes.flatMap((node) => {
    if (node.type !== 'VariableDeclarator' || !node.init || isFunction(node.init)) return []
    return node.id.type === 'Identifier' && testedNames.has(node.id.name) ? nodesOf(node.init) : []
  })
  return new Set([...inTests, ...throughVariables])
}

function testsIn (node: AnyNode): AnyNode[] {
  switch (node.type) {
    case 'IfStatement': case 'ConditionalExpression': case 'WhileStatement': return [node.test]
    case 'SwitchStatement': return [node.discriminant]
    case 'LogicalExpression': return [node.left]
    case 'UnaryExpression': return node.operator === '!' ? [node.argument] : []
    case 'BinaryExpression': return ['===', '!==', '==', '!='].includes(node.operator) ? [node.left, node.right] : []
    case 'CallExpression': return TESTING_HELPERS.includes(calleeOf(node) ?? '') ? node.arguments.slice(0, 1) : []
    default: return []
  }
}

function printedByProperty (property: AnyNode): Needed[] {
  if (property.type !== 'Property' || isFunction(property.value) || isUndefined(property.value)) return []
  return property.shorthand ? [{ node: property.value, shorthandKey: fieldOf(property) }] : printedBy(property.value)
}

/** The item in `list.map((item) => …)`. */
function mappedBy (node: AnyNode): AnyNode | undefined {
  const callback = node.type === 'CallExpression' && methodOf(node) === 'map' ? node.arguments[0] : undefined
  if (callback?.type !== 'ArrowFunctionExpression') return undefined
  return callback.body.type === 'BlockStatement' ? undefined : callback.body
}

function joinsText (node: AnyNode): boolean {
  if (node.type === 'BinaryExpression') return node.operator === '+' && (joinsText(node.left) || joinsText(node.right))
  return node.type === 'TemplateLiteral' || literalText(node) !== undefined
}

function mayBeMissing (node: AnyNode): boolean {
  return nodesOf(node).some((inner) => {
    return inner.type === 'ChainExpression' || (inner.type === 'LogicalExpression' && inner.operator === '??')
  })
}

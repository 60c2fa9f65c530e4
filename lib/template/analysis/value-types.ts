// What kind of value an expression gives, and what it is used for, where the syntax alone tells.
import type { AnyNode } from 'acorn'
import { fieldOf, isFunction, methodOf, type NodeOf } from '../parse/ast.js'
import type { Code } from './analysis.js'

const GIVE_NUMBER = /^(?:Number|parseInt|parseFloat|parseNumber|len|xmlArrayLen|Date\.now|Math\.\w+)$/
const GIVE_LIST = /^(?:Array\.from|Object\.(?:keys|values|entries))$/
const LIST_HELPERS = ['xmlElements', 'xmlTextArray', 'xmlValueArray', 'xmlAttrArray', 'xpathAll', 'split']
const LIST_METHODS = ['split', 'map', 'flatMap', 'filter', 'toSorted', 'toReversed']
const ARITHMETIC = ['-', '*', '/', '%', '**']
const PREDICATE_METHODS = ['filter', 'find', 'findIndex', 'findLast', 'findLastIndex', 'some', 'every']
export const REQUEST_HELPERS = ['query', 'form', 'header', 'cookie']
export const XML_TEXT_HELPERS = ['xmlText', 'xmlValue', 'xmlAttr']
const MAX_ALIASES = 10

const COMMON_GLOBALS = { Array, Buffer, Date, JSON, Math, Number, Object, String }
export const GLOBALS: ReadonlyMap<string, object> = new Map(Object.entries(COMMON_GLOBALS))

export const EQUALITY = ['===', '!==', '==', '!=']
export const ORDERING = ['<', '>', '<=', '>=']

/** What a constant was set to, or else `node` itself. */
export function resolve (node: AnyNode, code: Code): AnyNode {
  let value = node
  // Constants can be set to each other in a circle.
  for (let count = 0; count < MAX_ALIASES; count++) {
    const next = constantValueOf(value, code)
    if (next === undefined) break
    value = next
  }
  return value.type === 'ChainExpression' ? value.expression : value
}

/** If `node` names a variable that is declared as `const name = value`. */
export function constantValueOf (node: AnyNode, code: Code): AnyNode | undefined {
  const [definition] = code.variableOf(node)?.defs ?? []
  if (definition?.type !== 'Variable' || definition.parent.kind !== 'const') return undefined
  const { id, init } = definition.node as NodeOf<'VariableDeclarator'>
  return id.type === 'Identifier' ? init ?? undefined : undefined
}

/** As `code.pathOf`, and through constants: after `const push = request.json`, `push.ref` is `request.json.ref`. */
export function resolvePath (node: AnyNode, code: Code): string | undefined {
  const fields: string[] = []
  let value = resolve(node, code)
  while (value.type === 'MemberExpression' && fields.length < MAX_ALIASES) {
    fields.unshift(fieldOf(value) ?? '*')
    value = resolve(value.object, code)
  }
  const root = code.freeName(value)
  return root === undefined ? undefined : [root, ...fields].join('.')
}

/** The helper's name, if `node` calls one that reads a text from a message, and gives `''` for a missing one. */
export function textReaderOf (node: AnyNode, code: Code): string | undefined {
  const call = resolve(node, code)
  if (call.type !== 'CallExpression') return undefined
  const helper = code.builtIn(call.callee) ?? ''
  const hasNoFallback = REQUEST_HELPERS.includes(helper) && call.arguments.length === 1
  return hasNoFallback || XML_TEXT_HELPERS.includes(helper) ? helper : undefined
}

/** Whether `node` reads a field of the request that is always text. */
export function isRequestText (node: AnyNode, code: Code): boolean {
  const path = resolvePath(node, code) ?? ''
  // On a route of the app, a schema may have turned a parameter into a number.
  const isOwnParameter = code.template.meta.route !== undefined && /^request\.params\.[^.]+$/.test(path)
  return isOwnParameter || /^request\.(?:query|form|headers|cookies)\.[^.]+$/.test(path)
}

/** Whether `node` itself makes a list. */
export function isList (node: AnyNode, code: Code): boolean {
  if (node.type !== 'CallExpression') return node.type === 'ArrayExpression'
  // That is a query, as in `db.filter({ id })`.
  if (methodOf(node) === 'filter' && node.arguments[0]?.type === 'ObjectExpression') return false
  const isOfLanguage = LIST_METHODS.includes(methodOf(node) ?? '') || GIVE_LIST.test(code.pathOf(node.callee) ?? '')
  return isOfLanguage || LIST_HELPERS.includes(code.builtIn(node.callee) ?? '')
}

export function isNumber (node: AnyNode, code: Code): boolean {
  return isNumberAtDepth(node, code, 0)
}

function isNumberAtDepth (node: AnyNode, code: Code, depth: number): boolean {
  const isPartNumber = (part: AnyNode): boolean => depth < MAX_ALIASES && isNumberAtDepth(part, code, depth + 1)
  switch (node.type) {
    case 'Literal': return typeof node.value === 'number'
    case 'UnaryExpression': return node.operator === '+' || node.operator === '-'
    case 'MemberExpression': return fieldOf(node) === 'length'
    case 'CallExpression': return GIVE_NUMBER.test(code.pathOf(node.callee) ?? '') || methodOf(node) === 'getTime'
    case 'LogicalExpression': return isPartNumber(node.left) && isPartNumber(node.right)
    case 'BinaryExpression':
      if (node.operator !== '+') return ARITHMETIC.includes(node.operator)
      return isPartNumber(node.left) && isPartNumber(node.right)
    case 'Identifier': {
      const variable = code.variableOf(node)
      const declared = variable?.identifiers[0] as AnyNode | undefined
      if (variable === undefined || declared === undefined) return false
      if (isIndex(declared, code)) return true

      const declarator = code.parentOf(declared)
      const isSetOnce = variable.references.filter(({ writeExpr }) => writeExpr).length === 1
      const value = declarator?.type === 'VariableDeclarator' ? declarator.init : undefined
      return isSetOnce && Boolean(value && isPartNumber(value))
    }
    default: return false
  }
}

/** Whether this declares the `i` of `for (const [i, item] of list.entries())`, or of `list.forEach((item, i) => …)`. */
export function isIndex (name: AnyNode, code: Code): boolean {
  const parent = code.parentOf(name)
  if (parent === undefined) return false
  if (isFunction(parent)) {
    return parent.params[1] === name && ['forEach', 'map'].includes(methodOf(code.parentOf(parent)) ?? '')
  }
  if (parent.type !== 'ArrayPattern' || parent.elements[0] !== name) return false
  return code.nodes('ForOfStatement').some(({ left, right }) => {
    const isOfEntries = right.type === 'CallExpression' && methodOf(right) === 'entries' && right.arguments.length === 0
    return isOfEntries && left.start <= name.start && name.end <= left.end
  })
}

/** Whether only the truth of `node` counts: in an `if`, a loop, a `? :`, or the callback of `filter` and its kin. */
export function isCondition (node: AnyNode, code: Code): boolean {
  const parent = code.parentOf(node)
  switch (parent?.type) {
    case 'IfStatement': case 'ConditionalExpression':
    case 'WhileStatement': case 'DoWhileStatement': case 'ForStatement':
      return parent.test === node
    case 'UnaryExpression': return parent.operator === '!'
    case 'LogicalExpression': case 'ChainExpression': return isCondition(parent, code)
    case 'CallExpression': return code.builtIn(parent.callee) === 'tern' && parent.arguments[0] === node
    case 'ArrowFunctionExpression':
      return parent.body === node && PREDICATE_METHODS.includes(methodOf(code.parentOf(parent)) ?? '')
    default: return false
  }
}

/** The whole `a || b ?? c` that `node` is a part of, or else `node` itself. */
export function alternativesAround (node: AnyNode, code: Code): AnyNode {
  const parent = code.parentOf(node)
  const isChoice = parent?.type === 'LogicalExpression' && parent.operator !== '&&'
  return isChoice || parent?.type === 'ChainExpression' ? alternativesAround(parent, code) : node
}

export function isWithin (node: AnyNode, outer: AnyNode): boolean {
  return node.start >= outer.start && node.end <= outer.end
}

/** Whether the code goes on quietly if `node` is missing. */
export function isOptional (node: AnyNode, code: Code): boolean {
  if (node.type === 'Property') return node.value.type === 'AssignmentPattern'
  if (isCondition(node, code)) return true
  const parent = code.parentOf(node)
  switch (parent?.type) {
    case 'ChainExpression': return true
    case 'MemberExpression': return parent.optional
    case 'LogicalExpression': return parent.left === node || isOptional(parent, code)
    case 'BinaryExpression': return EQUALITY.includes(parent.operator)
    case 'UnaryExpression': return parent.operator === 'typeof'
    case 'CallExpression': return ['defaultTo', 'len'].includes(code.builtIn(parent.callee) ?? '')
    default: return false
  }
}

// What a template does with its own variables and functions, as far as that decides which types can be trusted.
import type { AnyNode, Identifier, ReturnStatement } from 'acorn'
import type { Reference, Scope as LexicalScope, Variable } from 'eslint-scope'
import { fieldOf, isFunction, type FunctionNode } from '../../template/parse/ast.js'
import type { Code } from '../../template/analysis/analysis.js'

const ADDING_METHODS = new Set(['push', 'unshift', 'splice', 'fill', 'set', 'add'])
const CONTAINERS = new Set(['ObjectExpression', 'ArrayExpression', 'NewExpression'])

/** The expression that a variable is declared with, if nothing changes it later. */
export function valueOf (code: Code, node: AnyNode): AnyNode | undefined {
  const variable = code.variableOf(node)
  return variable === undefined || isReassigned(variable) ? undefined : initialValueOf(variable)
}

/** Whether `node` reads a variable that may hold more than its first value shows. */
export function readsChangedVariable (code: Code, node: Identifier): boolean {
  const variable = code.variableOf(node)
  if (variable === undefined || isWritten(code, node)) return false
  if (isReassigned(variable)) return true

  const type = initialValueOf(variable)?.type ?? ''
  // A constant such as `const mode = 'test'` is there to be edited.
  if (type === 'Literal') return true
  return CONTAINERS.has(type) && readsOf(variable).some((reference) => isAddedTo(code, nodeOf(reference)))
}

/** Whether `node` is what an assignment, an update, a loop or `delete` changes. */
export function isWritten (code: Code, node: AnyNode): boolean {
  const parent = code.userOf(node)
  switch (parent?.type) {
    case 'AssignmentExpression': case 'AssignmentPattern': case 'ForInStatement': case 'ForOfStatement':
      return parent.left === node
    case 'UnaryExpression':
      return parent.operator === 'delete'
    case 'VariableDeclarator':
      return parent.id === node
    case 'ObjectPattern':
      return parent.properties.some((property) => property.type === 'RestElement' || property.value === node)
    default:
      return parent?.type === 'UpdateExpression' || parent?.type === 'ArrayPattern' || parent?.type === 'RestElement'
  }
}

/**
 * The template's own functions that can be copied to each place that uses them, by the identifiers in those places.
 * tsc types the parameters of a function only where it is written as a callback or is called at once.
 */
export function copyableFunctions (code: Code): Map<AnyNode, FunctionNode> {
  const functions = new Map<AnyNode, FunctionNode>()
  const variables = new Set(code.nodes('Identifier').flatMap((node) => code.variableOf(node) ?? []))
  for (const variable of variables) {
    const value = initialValueOf(variable)
    if (value === undefined || !isFunction(value) || isReassigned(variable)) continue
    const uses = readsOf(variable)
    if (!uses.every((use) => canStandAt(code, value, use))) continue
    for (const use of uses) functions.set(nodeOf(use), value)
  }
  return functions
}

/** Whether no other statement of its function returns a value. */
export function isOnlyResult (code: Code, statement: ReturnStatement): boolean {
  const own = functionAround(code, statement)
  const results = code.nodes('ReturnStatement').filter(({ argument }) => argument)
  return results.every((other) => other === statement || functionAround(code, other) !== own)
}

function functionAround (code: Code, node: AnyNode): AnyNode | undefined {
  const parent = code.parentOf(node)
  return parent === undefined || isFunction(parent) ? parent : functionAround(code, parent)
}

function canStandAt (code: Code, declared: FunctionNode, use: Reference): boolean {
  const isInside = (node: AnyNode): boolean => node.start >= declared.start && node.end <= declared.end
  if (isInside(nodeOf(use)) || code.parentOf(nodeOf(use))?.type !== 'CallExpression') return false

  // Each name that the function takes from around it must mean the same in the new place.
  const isReference = (node: Identifier): boolean => code.free.has(node) || code.variableOf(node) !== undefined
  return code.nodes('Identifier').filter(isInside).filter(isReference).every((node) => {
    const variable = code.variableOf(node)
    const isOwn = variable !== undefined && variable.identifiers.every((name) => isInside(name as AnyNode))
    return isOwn || lookUp(use.from as LexicalScope, node.name) === variable
  })
}

function lookUp (scope: LexicalScope | null, name: string): Variable | undefined {
  if (scope === null || scope.type === 'global') return undefined
  return scope.set.get(name) as Variable | undefined ?? lookUp(scope.upper as LexicalScope | null, name)
}

function initialValueOf ({ defs: [definition] }: Variable): AnyNode | undefined {
  const node = definition?.node as AnyNode | undefined
  if (definition?.type === 'FunctionName') return node
  return node?.type === 'VariableDeclarator' && node.id.type === 'Identifier' ? node.init ?? undefined : undefined
}

function isReassigned ({ defs, references }: Variable): boolean {
  return defs.length > 1 || references.some((reference) => reference.isWrite() && reference.init !== true)
}

function readsOf ({ references }: Variable): Reference[] {
  return references.filter((reference) => reference.isRead()) as Reference[]
}

function nodeOf ({ identifier }: Reference): Identifier {
  return identifier as Identifier
}

/** As in `list.push(x)`, `groups[key].size = 1` and `Object.assign(object, x)`. */
function isAddedTo (code: Code, node: AnyNode): boolean {
  const parent = code.parentOf(node)
  const isFirstArgument = parent?.type === 'CallExpression' && parent.arguments[0] === node
  if (isFirstArgument) return code.pathOf(parent.callee) === 'Object.assign'
  if (parent?.type !== 'MemberExpression' || parent.object !== node) return false
  return isWritten(code, parent) || ADDING_METHODS.has(fieldOf(parent) ?? '') || isAddedTo(code, parent)
}

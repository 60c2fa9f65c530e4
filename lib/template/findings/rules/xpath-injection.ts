// A client that writes part of an XPath expression chooses what it reads: `xpath(doc, '//' + query('n'))`.
import type { AnyNode } from 'acorn'
import type { Variable } from 'eslint-scope'
import { fieldOf, nodesOf, type FunctionNode } from '../../parse/ast.js'
import type { Code } from '../../analysis/analysis.js'
import type { Rule } from '../rule.js'
import { isIndex, REQUEST_HELPERS } from '../../analysis/value-types.js'

const MESSAGE = 'this XPath expression is built from the request, so a client can rewrite it. ' +
  "Pass the value as a variable: xpath(node, '//a[@id = $id]', { variables: { id } })"

const FROM_CLIENT = ['request', ...REQUEST_HELPERS]
const GIVE_NUMBER = ['Number', 'parseInt', 'parseNumber', 'len', 'xmlArrayLen']

export const xpathInjection: Rule = {
  name: 'xpath-injection',
  severity: 'error',
  find: (code) => code.calls('xpath', 'xpathAll').flatMap(({ arguments: [, expression] }) => {
    return expression !== undefined && isFromClient(expression, code, new Set()) ? code.remark(expression, MESSAGE) : []
  })
}

function isFromClient (node: AnyNode, code: Code, seen: Set<Variable>): boolean {
  if (node.type !== 'Identifier') return textPartsOf(node, code).some((part) => isFromClient(part, code, seen))

  const variable = code.variableOf(node)
  if (variable === undefined) return FROM_CLIENT.includes(code.freeName(node) ?? '')
  if (seen.has(variable)) return false
  seen.add(variable)
  return valuesOf(variable, code).some((value) => isFromClient(value, code, seen))
}

/** What may end up in the text of `node`. A test, or a key into a table, only chooses among texts. */
function textPartsOf (node: AnyNode, code: Code): AnyNode[] {
  switch (node.type) {
    case 'ConditionalExpression': return [node.consequent, node.alternate]
    case 'LogicalExpression': return node.operator === '&&' ? [node.right] : [node.right, node.left]
    case 'MemberExpression': return fieldOf(node) === 'length' ? [] : [node.object]
    case 'BinaryExpression': return node.operator === '+' ? [node.left, node.right] : []
    case 'TemplateLiteral': return node.expressions
    case 'CallExpression':
      if (code.freeName(node.callee) === 'tern') return node.arguments.slice(1)
      if (GIVE_NUMBER.includes(code.freeName(node.callee) ?? '')) return []
  }
  return nodesOf(node).filter((inner) => inner.type === 'Identifier')
}

/** All that is assigned or passed to a variable. */
function valuesOf ({ references, defs }: Variable, code: Code): AnyNode[] {
  const assigned = references.flatMap(({ identifier, writeExpr }) => {
    const value = writeExpr as AnyNode | null | undefined
    return value && !isIndex(identifier as AnyNode, code) ? value : []
  })
  const parameters = defs.filter(({ type }) => type === 'Parameter')
  const passed = parameters.flatMap(({ name, node }) => argumentsFor(name as AnyNode, node as FunctionNode, code))
  return [...assigned, ...passed]
}

/** What a parameter is given: the items of the list that calls back, or the arguments of a named function's calls. */
function argumentsFor (name: AnyNode, owner: FunctionNode, code: Code): AnyNode[] {
  const position = owner.params.findIndex(({ start, end }) => name.start >= start && name.end <= end)
  const parent = code.parentOf(owner)
  if (parent?.type === 'CallExpression') return position === 0 ? [parent.callee] : []

  const id = parent?.type === 'VariableDeclarator' ? parent.id : owner.id
  return code.nodes('CallExpression')
    .filter(({ callee }) => code.variableOf(callee)?.identifiers.includes(id as never))
    .flatMap((call) => call.arguments[position] ?? [])
}

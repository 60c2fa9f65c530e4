// Valid JavaScript that does not do what its author means.
import type { AnyNode, Function as FunctionNode } from 'acorn'
import type { Remark } from '../faults.js'
import type { Scope } from '../generate.js'
import { nodesOf, type Program } from '../program.js'
import { isFunction } from '../usage.js'
import type { Bindings } from './bindings.js'

/** The built-in helpers that may be called for their effect. */
const EFFECTS = ['layout', 'output', 'block', 'blockAsync', 'required', 'sleep']
const PURE_METHODS = /^(?:stringify|join|toString|toFixed|trim|replace|replaceAll|slice|to(?:Upper|Lower)Case)$/
const FROM_CLIENT = ['request', 'query', 'header', 'form', 'cookie']

/** In EJS, `<%- value %>` prints. Here it is a code tag that trims a line break. */
export function ejsHabits (program: Program, bindings: Bindings, scope: Scope): Remark[] {
  function isOnlyValue (node: AnyNode): boolean {
    if (node.type === 'AwaitExpression') return bindings.freeName((node.argument as { callee?: AnyNode }).callee) === 'includeAsync'
    if (node.type === 'ChainExpression') return isOnlyValue(node.expression)
    if (node.type !== 'CallExpression') {
      return nodesOf(node).every((inner) => inner.type === 'CallExpression' ? isOnlyValue(inner) : !hasEffect(inner))
    }
    const { callee } = node
    if (callee.type === 'MemberExpression') return callee.property.type === 'Identifier' && PURE_METHODS.test(callee.property.name) && !node.arguments.some(isFunction)
    const name = bindings.freeName(callee) ?? ''
    if (/^(?:String|Number|encodeURI(?:Component)?)$/.test(name)) return true
    return Object.hasOwn(scope.helpers, name) && !scope.replaced.has(name) && !EFFECTS.includes(name)
  }

  if (program.dashedTags.length === 0) return []
  const statements = new Map(program.nodes.flatMap((node) => node.type === 'ExpressionStatement' ? [[node.start, node]] : []))
  return program.dashedTags.flatMap(([start, end]) => {
    const statement = statements.get(start)
    if (statement === undefined || statement.end < end - 1 || statement.expression.end >= end || !isOnlyValue(statement.expression)) return []
    return { line: program.lineAt(start), message: '"<%-" runs code and prints nothing, unlike in EJS. Write <%~ %> to print raw, or <%= %> to escape' }
  })
}

function hasEffect (node: AnyNode): boolean {
  return /^(?:Assignment|Update|Await|New|TaggedTemplate|Import|Yield)Expression$/.test(node.type) || (node.type === 'UnaryExpression' && node.operator === 'delete')
}

/** A client that writes part of an XPath expression chooses what it reads. */
export function builtXpaths (program: Program, bindings: Bindings, { replaced }: Scope): Remark[] {
  const isXpath = (node: AnyNode): boolean => {
    const name = node.type === 'CallExpression' ? bindings.freeName(node.callee) ?? '' : ''
    return /^xpath(?:All)?$/.test(name) && !replaced.has(name)
  }

  function isFromClient (node: AnyNode, seen: Set<unknown>): boolean {
    // A test, or a key into a table, only chooses among the template's own texts.
    if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate].some((branch) => isFromClient(branch, seen))
    if (node.type === 'LogicalExpression') return isFromClient(node.right, seen) || (node.operator !== '&&' && isFromClient(node.left, seen))
    if (node.type === 'CallExpression' && bindings.freeName(node.callee) === 'tern') return node.arguments.slice(1).some((branch) => isFromClient(branch, seen))
    if (node.type === 'MemberExpression') return (node.property as { name?: string }).name !== 'length' && isFromClient(node.object, seen)
    if (node.type === 'BinaryExpression') return node.operator === '+' && [node.left, node.right].some((side) => isFromClient(side, seen))
    if (node.type === 'TemplateLiteral') return node.expressions.some((part) => isFromClient(part, seen))
    if (node.type === 'CallExpression' && /^(?:Number|parseInt|len|xmlArrayLen)$/.test(bindings.freeName(node.callee) ?? '')) return false
    if (node.type !== 'Identifier') return nodesOf(node).some((inner) => inner.type === 'Identifier' && isFromClient(inner, seen))

    const variable = bindings.variableOf(node)
    if (variable === undefined) return FROM_CLIENT.includes(bindings.freeName(node) ?? '')
    if (seen.has(variable)) return false
    seen.add(variable)
    const written = variable.references.flatMap(({ identifier, writeExpr }) => isIndex(identifier as AnyNode, writeExpr as AnyNode | undefined) ? [] : writeExpr as AnyNode | undefined ?? [])
    const passed = variable.defs.flatMap(({ type, node: owner, name }) => type === 'Parameter' ? argumentsFor(name as AnyNode, owner as AnyNode) : [])
    return [...written, ...passed].some((source) => isFromClient(source, seen))
  }

  /** The `i` of `for (const [i, item] of list.entries())`. */
  function isIndex (name: AnyNode, list: AnyNode | null | undefined): boolean {
    const pattern = bindings.parentOf(name)
    return pattern?.type === 'ArrayPattern' && pattern.elements[0] === name && list?.type === 'CallExpression' && list.arguments.length === 0 &&
      (list.callee as { property?: { name?: string } }).property?.name === 'entries'
  }

  /** What a parameter is given: the items of the list that calls back, or the arguments of a named function's calls. */
  function argumentsFor (name: AnyNode, owner: AnyNode): AnyNode[] {
    const position = (owner as FunctionNode).params.findIndex(({ start, end }) => name.start >= start && name.end <= end)
    const parent = bindings.parentOf(owner)
    if (parent?.type === 'CallExpression') return position === 0 ? [parent.callee] : []
    const id = parent?.type === 'VariableDeclarator' ? parent.id : (owner as FunctionNode).id
    return program.nodes.flatMap((call) => {
      const isCall = call.type === 'CallExpression' && bindings.variableOf(call.callee)?.identifiers.includes(id as never) === true
      return isCall ? call.arguments[position] ?? [] : []
    })
  }

  return program.nodes.flatMap((node) => {
    const expression = node.type === 'CallExpression' && isXpath(node) ? node.arguments[1] : undefined
    if (expression === undefined || !isFromClient(expression, new Set())) return []
    return {
      line: program.lineAt(expression.start),
      message: "this XPath expression is built from the request, so a client can rewrite it. Pass the value as a variable: xpath(node, '//a[@id = $id]', { variables: { id } })"
    }
  })
}

// A function that is taken for an object or a value, or is set: `query.name`, `response.status = 409`.
import type { AnyNode, Identifier } from 'acorn'
import { suggest } from '../../../base/nearest.js'
import type { Remark } from '../../faults.js'
import { fieldOf } from '../../parse/ast.js'
import type { Code, FieldRead } from '../../analysis/analysis.js'
import type { Rule } from '../rule.js'
import { GLOBALS, isCondition, REQUEST_HELPERS } from '../../analysis/value-types.js'

const OF_FUNCTIONS = ['call', 'apply', 'bind']
/** Methods whose names no data has. */
const NEVER_DATA = /^(?:to(?:Lower|Upper)Case|toFixed|toISOString|getTime|getFullYear)$/
/** These may pass a function on. */
const TAKE_ANYTHING = ['tern', 'defaultTo', 'required', 'include', 'includeAsync', 'layout']

export const uncalledFunction: Rule = {
  name: 'uncalled-function',
  severity: 'warning',
  find: (code) => [...helpersAsValues(code), ...methodsAsValues(code), ...assignmentsToResponse(code)]
}

function helpersAsValues (code: Code): Remark[] {
  return [...code.free.keys()]
    .filter((node) => code.builtIn(node) !== undefined && isTakenAsData(node, code))
    .map((node) => code.remark(node, `"${node.name}" is a helper. ${wayOut(node, code)}`))
}

function isTakenAsData (node: AnyNode, code: Code): boolean {
  const parent = code.parentOf(node)
  switch (parent?.type) {
    case 'MemberExpression': return parent.object !== node || !OF_FUNCTIONS.includes(fieldOf(parent) ?? '')
    case 'BinaryExpression': case 'TemplateLiteral': return true
    case 'ForOfStatement': case 'ForInStatement': return parent.right === node
    case 'VariableDeclarator': return parent.id.type !== 'Identifier'
    case 'AssignmentExpression': return code.program.writeOf(parent) !== undefined
    case 'Property': {
      const object = code.parentOf(parent) as AnyNode
      // `({ upper, lower })[name]` picks a function.
      return code.parentOf(object)?.type !== 'MemberExpression' && isTakenAsData(object, code)
    }
    case 'CallExpression': {
      const receiver = parent.callee === node ? undefined : code.builtIn(parent.callee)
      return receiver !== undefined && !TAKE_ANYTHING.includes(receiver)
    }
    default: return isCondition(node, code)
  }
}

function wayOut (node: Identifier, code: Code): string {
  const { name } = node
  const field = fieldOf(code.parentOf(node))
  if (REQUEST_HELPERS.includes(name) && field !== undefined) return `Write ${name}('${field}')`
  return `Call it as ${name}(…), or write it.${name} for the caller's data`
}

function methodsAsValues (code: Code): Remark[] {
  const methods = code.fieldReads.filter((read) => isStandardMethod(read, code))
  // `Object.groupBy ? Object.groupBy(…) : …` and `if (date.getTime)` ask whether the method is there.
  const called = new Set(methods.filter(({ node }) => code.callOf(node)).map(({ node }) => code.program.sourceOf(node)))
  return methods.flatMap(({ owner, field, node }) => {
    const user = code.userOf(node)
    const isOperand = user?.type === 'BinaryExpression' || user?.type === 'TemplateLiteral'
    const isTested = isCondition(node, code) || (user?.type === 'LogicalExpression' && user.operator === '&&')
    const mayAsk = !GLOBALS.has(code.freeName(owner) ?? '') || called.has(code.program.sourceOf(node))
    const isMistaken = isOperand || (isTested && !mayAsk)
    return isMistaken ? code.remark(node, `"${field}" is a function. Call it as ${field}(…)`) : []
  })
}

function isStandardMethod ({ owner, field }: FieldRead, code: Code): boolean {
  const global = GLOBALS.get(code.freeName(owner) ?? '')
  return global === undefined ? NEVER_DATA.test(field) : typeof Reflect.get(global, field) === 'function'
}

function assignmentsToResponse (code: Code): Remark[] {
  if (code.uses('response').length === 0) return []
  const reads = code.fieldReads.filter(({ owner }) => code.freeName(owner) === 'response')
  const known = code.scope.fields.response

  return code.nodes('AssignmentExpression').flatMap(({ left }) => {
    const [root, field] = code.pathOf(left)?.split('.') ?? []
    if (root !== 'response' || field === undefined || field === 'statusCode') return []
    if (field === 'headers') return code.remark(left, 'this sets no header. Call response.header(name, value)')
    if (known.includes(field)) return code.remark(left, `"${field}" is a function. Call it as response.${field}(…)`)

    // A template may keep a note of its own on `response`.
    const isReadBack = reads.some((read) => read.field === field && !code.isAssigned(read.node))
    const hint = suggest(field, known)
    return isReadBack || hint === '' ? [] : code.remark(left, `setting "response.${field}" has no effect${hint}`)
  })
}

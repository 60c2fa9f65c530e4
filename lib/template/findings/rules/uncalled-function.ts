// A function that is taken for an object or a value, or is set: `query.name`, `response.status = 409`.
import type { AnyNode, Identifier } from 'acorn'
import { suggest } from '../../../base/nearest.js'
import type { Analysis, FieldRead } from '../../analysis/analysis.js'
import { hasRole } from '../../analysis/calls.js'
import { isCondition } from '../../analysis/guards.js'
import { ANY_FIELD, pathOf, readsFrom } from '../../analysis/paths.js'
import { RESPONSE_FIELDS } from '../../analysis/response-methods.js'
import { COMMON_GLOBALS } from '../../analysis/standard-library.js'
import { fieldOf } from '../../parse/ast.js'
import { findingAt, type Found } from '../finding.js'
import type { Rule } from '../rule.js'

const OF_FUNCTIONS = ['call', 'apply', 'bind']
/** Methods whose names no data has. */
const NEVER_DATA = /^(?:to(?:Lower|Upper)Case|toFixed|toISOString|getTime|getFullYear)$/

export const uncalledFunction: Rule = {
  name: 'uncalled-function',
  severity: 'warning',
  find: (analysis) => [...helpersAsValues(analysis), ...methodsAsValues(analysis), ...assignmentsToResponse(analysis)]
}

function helpersAsValues (analysis: Analysis): Found[] {
  return [...analysis.bindings.free.values()]
    .flatMap(({ kind, uses }) => kind === 'built-in' ? uses : [])
    .filter((node) => isTakenAsData(node, analysis))
    .map((node) => findingAt(node, `"${node.name}" is a helper. ${wayOut(node, analysis)}`, analysis))
}

function isTakenAsData (node: AnyNode, analysis: Analysis): boolean {
  const parent = analysis.parentOf(node)
  switch (parent?.type) {
    case 'MemberExpression': return parent.object !== node || !OF_FUNCTIONS.includes(fieldOf(parent) ?? '')
    case 'BinaryExpression': case 'TemplateLiteral': return true
    case 'ForOfStatement': case 'ForInStatement': return parent.right === node
    case 'VariableDeclarator': return parent.id.type !== 'Identifier'
    case 'AssignmentExpression': return analysis.program.writeOf(parent) !== undefined
    case 'Property': {
      const object = analysis.parentOf(parent) as AnyNode
      // `({ upper, lower })[name]` picks a function.
      return analysis.parentOf(object)?.type !== 'MemberExpression' && isTakenAsData(object, analysis)
    }
    case 'CallExpression': {
      const receiver = parent.callee === node ? undefined : analysis.builtInOf(parent.callee)
      const mayPassItOn = receiver?.gives === 'argument' || hasRole(receiver, 'template data')
      return receiver !== undefined && !mayPassItOn
    }
    default: return isCondition(node, analysis)
  }
}

function wayOut (node: Identifier, analysis: Analysis): string {
  const { name } = node
  const field = fieldOf(analysis.parentOf(node))
  if (analysis.builtInOf(node)?.reads !== undefined && field !== undefined) return `Write ${name}('${field}')`
  return `Call it as ${name}(…), or write it.${name} for the caller's data`
}

function methodsAsValues (analysis: Analysis): Found[] {
  const methods = analysis.fieldReads.filter((read) => isStandardMethod(read, analysis))
  // `Object.groupBy ? Object.groupBy(…) : …` and `if (date.getTime)` ask whether the method is there.
  const called = new Set(methods.flatMap(({ node }) => analysis.callOf(node) ? analysis.program.codeOf(node) : []))
  return methods.flatMap(({ owner, field, node }) => {
    const user = analysis.userOf(node)
    const isOperand = user?.type === 'BinaryExpression' || user?.type === 'TemplateLiteral'
    const isTested = isCondition(node, analysis) || (user?.type === 'LogicalExpression' && user.operator === '&&')
    const mayAsk = !COMMON_GLOBALS.has(analysis.knownName(owner) ?? '') || called.has(analysis.program.codeOf(node))
    const isMistaken = isOperand || (isTested && !mayAsk)
    return isMistaken ? findingAt(node, `"${field}" is a function. Call it as ${field}(…)`, analysis) : []
  })
}

function isStandardMethod ({ owner, field }: FieldRead, analysis: Analysis): boolean {
  const global = COMMON_GLOBALS.get(analysis.knownName(owner) ?? '')
  return global === undefined ? NEVER_DATA.test(field) : typeof Reflect.get(global, field) === 'function'
}

function assignmentsToResponse (analysis: Analysis): Found[] {
  if (analysis.uses('response').length === 0) return []
  const reads = readsFrom('response', analysis)

  return analysis.nodes('AssignmentExpression').flatMap(({ left }) => {
    const [root, field = ANY_FIELD] = left.type === 'MemberExpression' ? pathOf(left, analysis)?.split('.') ?? [] : []
    if (root !== 'response' || field === ANY_FIELD || field === 'statusCode') return []
    if (field === 'headers') return findingAt(left, 'this sets no header. Call response.header(name, value)', analysis)
    if (RESPONSE_FIELDS.includes(field)) {
      return findingAt(left, `"${field}" is a function. Call it as response.${field}(…)`, analysis)
    }

    // A template may keep a note of its own on `response`.
    const isReadBack = reads.some((read) => read.field === field && !analysis.isWritten(read.node))
    const hint = suggest(field, RESPONSE_FIELDS)
    return isReadBack || hint === '' ? [] : findingAt(left, `setting "response.${field}" has no effect${hint}`, analysis)
  })
}

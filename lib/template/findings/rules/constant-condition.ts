// A test that always comes out the same: `query('page') === 1`, `request.method === 'post'`, `a === 'x' || 'y'`.
import { METHODS } from 'node:http'
import type { AnyNode } from 'acorn'
import { suggest } from '../../../base/nearest.js'
import type { Analysis } from '../../analysis/analysis.js'
import { isCondition } from '../../analysis/guards.js'
import { pathOf, resolve } from '../../analysis/paths.js'
import { isList, isRequestText, textReaderOf } from '../../analysis/value-types.js'
import { EQUALITY, isFunction, literalText, methodOf } from '../../parse/ast.js'
import { findingAt, type Found } from '../finding.js'
import type { Rule } from '../rule.js'

const TYPES = ['undefined', 'object', 'boolean', 'number', 'bigint', 'string', 'symbol', 'function']
/** Anchors and lookarounds. Without any, a pattern that matches the empty text matches every text. */
const ASSERTION = /[$^]|\\[bB]|\(\?<?[=!]/

export const constantCondition: Rule = {
  name: 'constant-condition',
  severity: 'warning',
  find: (analysis) => [comparisons, alwaysTrue, contradictions, uselessFallbacks].flatMap((find) => find(analysis))
}

function comparisons (analysis: Analysis): Found[] {
  const binary = analysis.nodes('BinaryExpression')
    .filter(({ operator }) => EQUALITY.includes(operator))
    .map(({ left, right, operator }) => ({ left, right, isExact: operator.length === 3 }))
  const cases = analysis.nodes('SwitchStatement').flatMap(({ discriminant, cases }) => {
    return cases.flatMap(({ test }) => test ? { left: discriminant, right: test, isExact: true } : [])
  })
  return [...binary, ...cases].flatMap(({ left, right, isExact }) => {
    const reason = whyUnequal(left, right, isExact, analysis) ?? whyUnequal(right, left, isExact, analysis)
    return reason === undefined ? [] : findingAt(right, `these are never equal: ${reason}`, analysis)
  })
}

function whyUnequal (subject: AnyNode, constant: AnyNode, isExact: boolean, analysis: Analysis): string | undefined {
  const text = literalText(constant)
  const isNegated = subject.type === 'UnaryExpression' && subject.operator === '!'
  if (text && isNegated) return '"!" makes a boolean of the left side alone. Write !=='
  if (text !== undefined) return whyNotText(resolve(subject, analysis), text, analysis)
  if (analysis.knownName(constant) === 'NaN') return 'nothing equals NaN. Use Number.isNaN'
  if (isExact && (constant.type === 'ArrayExpression' || constant.type === 'ObjectExpression')) {
    return 'a new list or object equals nothing. Use len'
  }

  const reader = textReaderOf(subject, analysis)
  const isNull = constant.type === 'Literal' && constant.raw === 'null'
  if (isNull || analysis.isUndefined(constant)) return reader && `${reader.name} gives '' for a missing value`

  const isScalar = constant.type === 'Literal' && ['number', 'boolean'].includes(typeof constant.value)
  if (!isExact || !isScalar || (reader === undefined && !isRequestText(subject, analysis))) return undefined
  return `a value from the request is text. Compare it with '${constant.raw}'`
}

function whyNotText (subject: AnyNode, text: string, analysis: Analysis): string | undefined {
  if (subject.type === 'UnaryExpression' && subject.operator === 'typeof') {
    return TYPES.includes(text) ? undefined : `typeof never gives "${text}"${suggest(text, TYPES)}`
  }
  if (pathOf(subject, analysis) === 'request.method') {
    const hint = METHODS.includes(text) ? '' : suggest(text, METHODS)
    return hint === '' ? undefined : `"${text}" is no method${hint}`
  }
  const helper = subject.type === 'CallExpression' ? analysis.builtInOf(subject.callee)?.name : undefined
  const inCase = helper === 'upper' ? text.toUpperCase() : helper === 'lower' ? text.toLowerCase() : text
  return inCase === text ? undefined : `"${text}" is not in ${helper} case`
}

function alwaysTrue (analysis: Analysis): Found[] {
  return analysis.nodes('Literal', 'ArrowFunctionExpression', 'CallExpression', 'Identifier').flatMap((node) => {
    const reason = isCondition(node, analysis) ? whyTrue(node, analysis) : undefined
    return reason === undefined ? [] : findingAt(node, `this condition is always true: ${reason}`, analysis)
  })
}

function whyTrue (node: AnyNode, analysis: Analysis): string | undefined {
  if (isFunction(node)) return '"=>" makes a function. To compare, write >='
  if (literalText(node)) return 'it is a text by itself. Compare something with it, by ==='
  if (matchesAnyText(node, analysis)) return 'the pattern matches any text, since it matches an empty one'

  // `if (list && list.length)` is only careful.
  const value = hasOtherBranch(node, analysis) ? resolve(node, analysis) : node
  const mayBeMissing = analysis.parentOf(value)?.type === 'ChainExpression'
  return isList(value, analysis) && !mayBeMissing ? 'an empty list is true too. Test it with len' : undefined
}

/** Whether `node` is a whole test, and some code is there for when it fails. */
function hasOtherBranch (node: AnyNode, analysis: Analysis): boolean {
  const parent = analysis.parentOf(node)
  if (parent?.type === 'UnaryExpression') return analysis.parentOf(parent)?.type === 'IfStatement'
  return parent?.type === 'ConditionalExpression' || (parent?.type === 'IfStatement' && Boolean(parent.alternate))
}

function matchesAnyText (node: AnyNode, analysis: Analysis): boolean {
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false
  const pattern = methodOf(node) === 'test' ? resolve(node.callee.object, analysis) : undefined
  if (pattern?.type !== 'Literal' || !(pattern.value instanceof RegExp)) return false
  return !ASSERTION.test(pattern.value.source) && pattern.value.test('')
}

/** `a !== 1 || a !== 2`, and `a === 1 && a === 2`. */
function contradictions (analysis: Analysis): Found[] {
  const { program } = analysis
  return analysis.nodes('LogicalExpression').flatMap(({ operator, left, right }) => {
    if (left.type !== 'BinaryExpression' || right.type !== 'BinaryExpression') return []
    const comparison = operator === '&&' ? '===' : '!=='
    const sides = [left, right]
    if (!sides.every((side) => side.operator === comparison && side.right.type === 'Literal')) return []

    const isOfOneValue = program.codeOf(left.left) === program.codeOf(right.left)
    if (!isOfOneValue || program.codeOf(left.right) === program.codeOf(right.right)) return []
    const [outcome, meant] = operator === '&&' ? ['never', '||'] : ['always', '&&']
    return findingAt(right, `this condition is ${outcome} true: a value cannot equal both. Write ${meant}`, analysis)
  })
}

function uselessFallbacks (analysis: Analysis): Found[] {
  return analysis.nodes('LogicalExpression').flatMap(({ operator, left, right }) => {
    const reader = operator === '??' && literalText(right) !== '' ? textReaderOf(left, analysis) : undefined
    if (reader === undefined) return []
    return findingAt(right, `"??" never takes its right side: ${reader.name} gives '' for a missing value. Write ||`, analysis)
  })
}

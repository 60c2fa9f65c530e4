// A test that always comes out the same: `query('page') === 1`, `request.method === 'post'`, `a === 'x' || 'y'`.
import { METHODS } from 'node:http'
import type { AnyNode } from 'acorn'
import { suggest } from '../../../base/nearest.js'
import type { Remark } from '../../faults.js'
import { isFunction, isUndefined, literalText, methodOf } from '../../parse/ast.js'
import type { Code } from '../../analysis/analysis.js'
import type { Rule } from '../rule.js'
import {
  constantValueOf, EQUALITY, isCondition, isList, isRequestText, resolve, resolvePath, textReaderOf
} from '../../analysis/value-types.js'

const TYPES = ['undefined', 'object', 'boolean', 'number', 'bigint', 'string', 'symbol', 'function']
/** Anchors and lookarounds. Without any, a pattern that matches the empty text matches every text. */
const ASSERTION = /[$^]|\\[bB]|\(\?<?[=!]/

export const constantCondition: Rule = {
  name: 'constant-condition',
  severity: 'warning',
  find: (code) => [...comparisons(code), ...alwaysTrue(code), ...contradictions(code), ...uselessFallbacks(code)]
}

function comparisons (code: Code): Remark[] {
  const binary = code.nodes('BinaryExpression')
    .filter(({ operator }) => EQUALITY.includes(operator))
    .map(({ left, right, operator }) => ({ left, right, isExact: operator.length === 3 }))
  const cases = code.nodes('SwitchStatement').flatMap(({ discriminant, cases }) => {
    return cases.flatMap(({ test }) => test ? { left: discriminant, right: test, isExact: true } : [])
  })
  return [...binary, ...cases].flatMap(({ left, right, isExact }) => {
    const reason = whyUnequal(left, right, isExact, code) ?? whyUnequal(right, left, isExact, code)
    return reason === undefined ? [] : code.remark(right, `these are never equal: ${reason}`)
  })
}

function whyUnequal (subject: AnyNode, constant: AnyNode, isExact: boolean, code: Code): string | undefined {
  const text = literalText(constant)
  const isNegated = subject.type === 'UnaryExpression' && subject.operator === '!'
  if (text && isNegated) return '"!" makes a boolean of the left side alone. Write !=='
  if (text !== undefined) return whyNotText(resolve(subject, code), text, code)
  if (code.freeName(constant) === 'NaN') return 'nothing equals NaN. Use Number.isNaN'
  if (isExact && (constant.type === 'ArrayExpression' || constant.type === 'ObjectExpression')) {
    return 'a new list or object equals nothing. Use len'
  }

  const reader = textReaderOf(subject, code)
  const isNull = constant.type === 'Literal' && constant.raw === 'null'
  if (isNull || isUndefined(constant)) return reader && `${reader} gives '' for a missing value`

  const isScalar = constant.type === 'Literal' && ['number', 'boolean'].includes(typeof constant.value)
  if (!isExact || !isScalar || (reader === undefined && !isRequestText(subject, code))) return undefined
  return `a value from the request is text. Compare it with '${constant.raw}'`
}

function whyNotText (subject: AnyNode, text: string, code: Code): string | undefined {
  if (subject.type === 'UnaryExpression' && subject.operator === 'typeof') {
    return TYPES.includes(text) ? undefined : `typeof never gives "${text}"${suggest(text, TYPES)}`
  }
  if (resolvePath(subject, code) === 'request.method') {
    const hint = METHODS.includes(text) ? '' : suggest(text, METHODS)
    return hint === '' ? undefined : `"${text}" is no method${hint}`
  }
  const helper = subject.type === 'CallExpression' ? code.builtIn(subject.callee) : undefined
  const inCase = helper === 'upper' ? text.toUpperCase() : helper === 'lower' ? text.toLowerCase() : text
  return inCase === text ? undefined : `"${text}" is not in ${helper} case`
}

function alwaysTrue (code: Code): Remark[] {
  return code.nodes('Literal', 'ArrowFunctionExpression', 'CallExpression', 'Identifier').flatMap((node) => {
    const reason = isCondition(node, code) ? whyTrue(node, code) : undefined
    return reason === undefined ? [] : code.remark(node, `this condition is always true: ${reason}`)
  })
}

function whyTrue (node: AnyNode, code: Code): string | undefined {
  if (isFunction(node)) return '"=>" makes a function. To compare, write >='
  if (literalText(node)) return 'it is a text by itself. Compare something with it, by ==='
  if (matchesAnyText(node, code)) return 'the pattern matches any text, since it matches an empty one'

  // `if (list && list.length)` is only careful.
  const value = hasOtherBranch(node, code) ? constantValueOf(node, code) ?? node : node
  const mayBeMissing = code.parentOf(value)?.type === 'ChainExpression'
  return isList(value, code) && !mayBeMissing ? 'an empty list is true too. Test it with len' : undefined
}

/** Whether `node` is a whole test, and some code is there for when it fails. */
function hasOtherBranch (node: AnyNode, code: Code): boolean {
  const parent = code.parentOf(node)
  if (parent?.type === 'UnaryExpression') return code.parentOf(parent)?.type === 'IfStatement'
  return parent?.type === 'ConditionalExpression' || (parent?.type === 'IfStatement' && Boolean(parent.alternate))
}

function matchesAnyText (node: AnyNode, code: Code): boolean {
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false
  const pattern = methodOf(node) === 'test' ? resolve(node.callee.object, code) : undefined
  if (pattern?.type !== 'Literal' || !(pattern.value instanceof RegExp)) return false
  return !ASSERTION.test(pattern.value.source) && pattern.value.test('')
}

/** `a !== 1 || a !== 2`, and `a === 1 && a === 2`. */
function contradictions (code: Code): Remark[] {
  const { program } = code
  return code.nodes('LogicalExpression').flatMap(({ operator, left, right }) => {
    if (left.type !== 'BinaryExpression' || right.type !== 'BinaryExpression') return []
    const comparison = operator === '&&' ? '===' : '!=='
    const sides = [left, right]
    if (!sides.every((side) => side.operator === comparison && side.right.type === 'Literal')) return []

    const isOfOneValue = program.sourceOf(left.left) === program.sourceOf(right.left)
    if (!isOfOneValue || program.sourceOf(left.right) === program.sourceOf(right.right)) return []
    const [outcome, meant] = operator === '&&' ? ['never', '||'] : ['always', '&&']
    return code.remark(right, `this condition is ${outcome} true: a value cannot equal both. Write ${meant}`)
  })
}

function uselessFallbacks (code: Code): Remark[] {
  return code.nodes('LogicalExpression').flatMap(({ operator, left, right }) => {
    const reader = operator === '??' && literalText(right) !== '' ? textReaderOf(left, code) : undefined
    if (reader === undefined) return []
    return code.remark(right, `"??" never takes its right side: ${reader} gives '' for a missing value. Write ||`)
  })
}

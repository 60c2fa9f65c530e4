// A test that always comes out the same: `query('page') === 1`, `request.method === 'post'`, `a === 'x' || 'y'`.
import { METHODS } from 'node:http'
import type { AnyNode } from 'acorn'
import { suggest } from '../../base/nearest.js'
import type { Remark } from '../../compiler/faults.js'
import { isFunction, isUndefined, literalText } from '../../compiler/syntax.js'
import type { Code } from '../code.js'
import type { Rule } from '../rule.js'
import { EQUALITY, isCondition, resolve, resolvePath, textReaderOf } from '../value-kinds.js'

const TYPES = ['undefined', 'object', 'boolean', 'number', 'bigint', 'string', 'symbol', 'function']
const GIVE_LIST = ['xmlElements', 'xmlTextArray', 'xmlValueArray', 'xmlAttrArray', 'xpathAll', 'split']
const REQUEST_TEXT = /^request\.(?:query|form|headers|cookies)\.[^.]+$/

export const constantCondition: Rule = {
  name: 'constant-condition',
  severity: 'warning',
  find: (code) => [...comparisons(code), ...alwaysTrue(code), ...uselessFallbacks(code)]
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

function isRequestText (node: AnyNode, code: Code): boolean {
  const path = resolvePath(node, code) ?? ''
  // On a route of the app, a schema may have turned a parameter into a number.
  const isOwnParameter = code.template.meta.route !== undefined && /^request\.params\.[^.]+$/.test(path)
  return isOwnParameter || REQUEST_TEXT.test(path)
}

function alwaysTrue (code: Code): Remark[] {
  const candidates = [...code.nodes('Literal', 'ArrowFunctionExpression'), ...code.calls(...GIVE_LIST)]
  return candidates.flatMap((node) => {
    const reason = isCondition(node, code) ? whyTrue(node) : undefined
    return reason === undefined ? [] : code.remark(node, `this condition is always true: ${reason}`)
  })
}

function whyTrue (node: AnyNode): string | undefined {
  if (node.type === 'CallExpression') return 'an empty list is true too. Test it with len'
  if (isFunction(node)) return '"=>" makes a function. To compare, write >='
  return literalText(node) ? 'it is a text by itself. Compare something with it, by ===' : undefined
}

function uselessFallbacks (code: Code): Remark[] {
  return code.nodes('LogicalExpression').flatMap(({ operator, left, right }) => {
    const reader = operator === '??' && literalText(right) !== '' ? textReaderOf(left, code) : undefined
    if (reader === undefined) return []
    return code.remark(right, `"??" never takes its right side: ${reader} gives '' for a missing value. Write ||`)
  })
}

// A value that is computed and dropped: `<% it.title %>`, `<% T('hello') %>`.
import type { AnyNode, CallExpression } from 'acorn'
import { isFunction, literalText, methodOf, nodesOf, type FunctionNode } from '../../parse/ast.js'
import type { Code } from '../../analysis/analysis.js'
import {
  CONVERSIONS, dashedStatements, EFFECTFUL_HELPERS, hasEffect, isMeantToPrint, ownFunctionOf
} from '../../analysis/effects.js'
import type { Rule } from '../rule.js'
import { EJS_MESSAGE } from './ejs-tag.js'

const MESSAGE = 'this value is computed and dropped. To print it, write <%= %>, or <%~ %> for markup'
const EMPTY_BODY = 'the ";" ends this statement, so what follows it always runs, once'
const FOR_EACH = '"forEach" drops what its function gives. For a list of the results, write "map"'
const TAKE_VALUE = ['VariableDeclarator', 'Property', 'MemberExpression', 'SpreadElement', 'TemplateLiteral']

/** These can refuse a request, so a template may run them for that alone. */
const CHECKING_HELPERS = ['parseJson', 'parseXml', 'parseDate', 'parseNumber', 'base64Decode', 'decodeText']
/** What becomes of these is for the rules unused-include and missing-await. */
const COMPOSING_HELPERS = ['include', 'includeAsync', 'captureAsync']
const RUN_FOR_EFFECT = new Set([...EFFECTFUL_HELPERS, ...CHECKING_HELPERS, ...COMPOSING_HELPERS])
const CHECKING_FIELDS = /^request\.(?:json|xml|body|form\w*|query\w*|files|parts)$/
/** On an object that we know nothing of, only these names are a safe guess. */
const PURE_METHODS = /^(?:stringify|trim\w*|pad(?:Start|End)|slice|to(?:Fixed|Sorted|Reversed|\w*String|\w+Case))$/

export const unusedValue: Rule = {
  name: 'unused-value',
  severity: 'warning',
  find (code) {
    const dashed = new Set(dashedStatements(code))
    const dropped = code.nodes('ExpressionStatement').flatMap((statement) => {
      const { expression } = statement
      if (!dashed.has(statement)) return isUseless(expression, code) ? code.remark(statement, MESSAGE) : []
      // What is plainly meant to print is an error, of the rule ejs-tag.
      if (isMeantToPrint(expression, code)) return []
      return isUseless(expression, code) || mayGiveText(expression, code) ? code.remark(statement, EJS_MESSAGE) : []
    })
    const emptyBodies = code.nodes('IfStatement', 'ForOfStatement').filter((node) => {
      const body = node.type === 'IfStatement' ? node.alternate ?? node.consequent : node.body
      return body.type === 'EmptyStatement'
    })
    const lostLists = code.nodes('CallExpression').filter((call) => isForEachForMap(call, code))
    return [
      ...dropped,
      ...emptyBodies.map((node) => code.remark(node, EMPTY_BODY)),
      ...lostLists.map((call) => code.remark(call, FOR_EACH))
    ]
  }
}

function isForEachForMap (call: CallExpression, code: Code): boolean {
  if (methodOf(call) !== 'forEach') return false
  if (TAKE_VALUE.includes(code.userOf(call)?.type ?? '')) return true
  const [callback] = call.arguments
  return callback !== undefined && isFunction(callback) && callback.expression && isUseless(callback.body, code)
}

function isUseless (expression: AnyNode, code: Code): boolean {
  if (code.program.writeOf(expression) !== undefined || literalText(expression) === 'use strict') return false
  if (expression.type === 'UnaryExpression' && expression.operator === 'void') return false
  if (CHECKING_FIELDS.test(code.pathOf(expression) ?? '') || code.isTried(expression)) return false

  const isCapture = expression.type === 'CallExpression' && code.builtIn(expression.callee) === 'capture'
  return isCapture || isPure(expression, code, [])
}

/** `callers` are the template's own functions that have led here. */
function isPure (root: AnyNode, code: Code, callers: readonly FunctionNode[]): boolean {
  return nodesOf(root).every((node) => {
    if (node.type === 'CallExpression') return isPureCall(node, code, callers)
    return node.type !== 'ThrowStatement' && !hasEffect(node)
  })
}

function isPureCall (call: CallExpression, code: Code, callers: readonly FunctionNode[]): boolean {
  const helper = code.builtIn(call.callee)
  // With no function, it defines nothing.
  if (helper === 'block') return call.arguments.length === 1
  if (helper !== undefined) return !RUN_FOR_EFFECT.has(helper)
  if (CONVERSIONS.includes(code.freeName(call.callee) ?? '')) return true

  // Only one level is followed, so that the time stays in proportion to the template.
  const own = callers.length === 0 ? ownFunctionOf(call, code) : undefined
  if (own !== undefined) return returnsValue(own) && isPure(own.body, code, [own])
  return isPureMethod(call)
}

function isPureMethod (call: CallExpression): boolean {
  const method = methodOf(call) ?? ''
  const [first] = call.arguments
  if (method === 'map' || method === 'filter') return first !== undefined && isFunction(first)
  if (method === 'join') return first === undefined || /^\W*$/.test(literalText(first) ?? 'unknown')
  if (method === 'replace' || method === 'replaceAll') return first?.type === 'Literal' && 'regex' in first
  return PURE_METHODS.test(method)
}

function returnsValue ({ body }: FunctionNode): boolean {
  if (body.type !== 'BlockStatement') return true
  return nodesOf(body).some((node) => node.type === 'ReturnStatement' && node.argument)
}

/** We cannot see into the app's helpers. In a tag that EJS would print, one is most likely called for its result. */
function mayGiveText (expression: AnyNode, code: Code): boolean {
  if (expression.type !== 'CallExpression') return false
  const name = code.freeName(expression.callee) ?? ''
  if (!code.scope.replaced.has(name)) return false
  return typeof code.scope.helpers[name] === 'function' || expression.arguments.length > 0
}

// A value that is computed and dropped. Three rules name the kinds of it:
// `<%- it.html %>`, which prints in EJS; `<% include('nav') %>`; and any other, such as `<% it.title %>`.
import type { AnyNode, CallExpression, ExpressionStatement } from 'acorn'
import type { Analysis } from '../../analysis/analysis.js'
import { hasRole } from '../../analysis/calls.js'
import { hasEffect, isPure } from '../../analysis/effects.js'
import { requiredIncludesOf } from '../../analysis/includes.js'
import { pathOf } from '../../analysis/paths.js'
import { REQUEST_FIELDS } from '../../analysis/request-fields.js'
import { isFunction, literalText, methodOf, nodesOf } from '../../parse/ast.js'
import { findingAt } from '../finding.js'
import type { Rule, StoreRule } from '../rule.js'
import { summaryOf } from '../store-view.js'

const EJS_MESSAGE = '"<%-" runs code and prints nothing, unlike in EJS. Write <%~ %> to print raw, or <%= %> to escape'
const MESSAGE = 'this value is computed and dropped. To print it, write <%= %>, or <%~ %> for markup'
const EMPTY_BODY = 'the ";" ends this statement, so what follows it always runs, once'
const FOR_EACH = '"forEach" drops what its function gives. For a list of the results, write "map"'
const TAKE_VALUE = ['VariableDeclarator', 'Property', 'MemberExpression', 'SpreadElement', 'TemplateLiteral']

/** After `<%-`, a call of one of these is an error. An error stops the start, so the list cannot grow. */
const PRINTED_IN_EJS = [
  'String', 'Number', 'encodeURI', 'encodeURIComponent',
  'stringify', 'join', 'toString', 'toFixed', 'trim', 'replace', 'replaceAll', 'slice', 'toUpperCase', 'toLowerCase'
]

interface Dropped {
  statement: ExpressionStatement
  /** `doubtful` is in a tag with `<%-`, and is not plainly meant to print. */
  kind: 'ejs' | 'doubtful' | 'include' | 'value'
}

export const ejsTag: Rule = {
  name: 'ejs-tag',
  severity: 'error',
  find: (analysis) => dropped('ejs', analysis).map((node) => findingAt(node, EJS_MESSAGE, analysis))
}

export const unusedValue: Rule = {
  name: 'unused-value',
  severity: 'warning',
  find (analysis) {
    const lostLists = analysis.nodes('CallExpression').filter((call) => isForEachForMap(call, analysis))
    const emptyBodies = analysis.nodes('IfStatement', 'ForOfStatement').filter((node) => {
      const body = node.type === 'IfStatement' ? node.alternate ?? node.consequent : node.body
      return body.type === 'EmptyStatement'
    })
    return [
      ...dropped('value', analysis).map((node) => findingAt(node, MESSAGE, analysis)),
      ...dropped('doubtful', analysis).map((node) => findingAt(node, EJS_MESSAGE, analysis)),
      ...emptyBodies.map((node) => findingAt(node, EMPTY_BODY, analysis)),
      ...lostLists.map((call) => findingAt(call, FOR_EACH, analysis))
    ]
  }
}

/** A partial that writes nothing is run for its effect. */
export const unusedInclude: StoreRule<{ name: string, target: string }> = {
  name: 'unused-include',
  severity: 'warning',
  find (analysis) {
    const statements = new Set<unknown>(dropped('include', analysis))
    return requiredIncludesOf(analysis)
      .filter(({ node }) => statements.has(analysis.userOf(node)))
      .map(({ node, name, target }) => ({ range: analysis.rangeOf(node), name, target }))
  },
  confirm ({ name, target }, store) {
    if (!store.find(target).some((partial) => summaryOf(partial).hasOutput)) return undefined
    return { message: `the output of "${name}" is dropped. To print it, open the tag with <%~` }
  }
}

function dropped (kind: Dropped['kind'], analysis: Analysis): ExpressionStatement[] {
  return analysis.once(findDropped).filter((each) => each.kind === kind).map(({ statement }) => statement)
}

function findDropped (analysis: Analysis): Dropped[] {
  const { program } = analysis
  const dashedTags = program.spans.filter(({ token }) => token.kind === 'code' && token.trimsBefore === '-')
  const tagEnds = new Map(dashedTags.map(({ start, end }) => [start, end]))

  return analysis.nodes('ExpressionStatement').flatMap((statement) => {
    if (program.writeOf(statement.expression) !== undefined) return []
    const tagEnd = tagEnds.get(statement.start) ?? 0
    const fillsDashedTag = statement.end >= tagEnd - 1 && statement.expression.end < tagEnd
    const kind = kindOf(statement.expression, fillsDashedTag, analysis)
    return kind === undefined ? [] : { statement, kind }
  })
}

function kindOf (expression: AnyNode, fillsDashedTag: boolean, analysis: Analysis): Dropped['kind'] | undefined {
  if (fillsDashedTag) {
    if (isMeantToPrint(expression, analysis)) return 'ejs'
    return isUseless(expression, analysis) || mayGiveText(expression, analysis) ? 'doubtful' : undefined
  }
  if (isInclude(expression, analysis)) return 'include'
  return isUseless(expression, analysis) ? 'value' : undefined
}

function isInclude (node: AnyNode, analysis: Analysis): boolean {
  const callee = analysis.calleeOf(node)
  return callee?.gives === 'snippet' && hasRole(callee, 'template name')
}

/** Whether an expression is there for its value, as the author of an EJS tag would mean it. */
function isMeantToPrint (node: AnyNode, analysis: Analysis): boolean {
  if (node.type === 'ChainExpression') return isMeantToPrint(node.expression, analysis)
  if (node.type === 'CallExpression') return givesText(node, analysis)
  if (node.type === 'AwaitExpression') return isInclude(node, analysis) && analysis.calleeOf(node)?.isAsync === true
  return nodesOf(node).every((inner) => inner.type === 'CallExpression' ? givesText(inner, analysis) : !hasEffect(inner))
}

function givesText (call: CallExpression, analysis: Analysis): boolean {
  const builtIn = analysis.builtInOf(call.callee)
  if (builtIn !== undefined) return builtIn.effect !== 'render'
  const name = methodOf(call) ?? analysis.knownName(call.callee) ?? ''
  return PRINTED_IN_EJS.includes(name) && !call.arguments.some(isFunction)
}

/** We cannot see into the app's helpers. In a tag that EJS would print, one is most likely called for its result. */
function mayGiveText (expression: AnyNode, analysis: Analysis): boolean {
  if (expression.type !== 'CallExpression') return false
  const binding = analysis.bindings.of(expression.callee)
  if (binding?.kind !== 'app') return false
  return typeof analysis.environment.helpers[binding.name] === 'function' || expression.arguments.length > 0
}

function isUseless (expression: AnyNode, analysis: Analysis): boolean {
  if (literalText(expression) === 'use strict' || analysis.isTried(expression)) return false
  if (expression.type === 'UnaryExpression' && expression.operator === 'void') return false
  // Reading the body can refuse a request, so a template may do it for that alone.
  const [root, field, ...below] = pathOf(expression, analysis)?.split('.') ?? []
  if (root === 'request' && below.length === 0 && REQUEST_FIELDS.get(field)?.mayRefuse === true) return false

  const isCapture = expression.type === 'CallExpression' && analysis.builtInOf(expression.callee)?.name === 'capture'
  return isCapture || isPure(expression, analysis)
}

function isForEachForMap (call: CallExpression, analysis: Analysis): boolean {
  if (methodOf(call) !== 'forEach') return false
  if (TAKE_VALUE.includes(analysis.userOf(call)?.type ?? '')) return true
  const [callback] = call.arguments
  return callback !== undefined && isFunction(callback) && callback.expression && isUseless(callback.body, analysis)
}

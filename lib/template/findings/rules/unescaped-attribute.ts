// A value that htmx, Alpine or Vue will read as code or as a URL: `hx-delete="/notes/<%= id %>"`.
import type { AnyNode } from 'acorn'
import type { Analysis } from '../../analysis/analysis.js'
import { contextsOf } from '../../analysis/escaping-contexts.js'
import type { Encoding } from '../../analysis/facts.js'
import { pathOf, resolve } from '../../analysis/paths.js'
import { choicesOf, isScalar } from '../../analysis/value-types.js'
import type { DirectivePart } from '../../escape/escaping-context.js'
import { methodOf, receiverOf } from '../../parse/ast.js'
import { findingAt } from '../finding.js'
import type { Rule } from '../rule.js'

interface Risk {
  message: string
  /** The encodings that make a text safe here. */
  safe: readonly Encoding[]
}

const WAY_OUT = 'Or turn on the option escapeDirectives'

const RISKS: Record<DirectivePart, Risk> = {
  code: {
    message: 'a value outside quotes in this attribute can run as code. Write toJson(…), or put it in a quoted string',
    safe: ['json']
  },
  'regex or comment': {
    message: 'a value in a regular expression or a comment of this attribute can run as code. Put it in a quoted string',
    safe: []
  },
  'cut script': {
    message: 'a value outside quotes in this attribute can run as code. toJson does not help, because htmx cuts the ' +
      'text before it reads it. Write Number(…), or put it in a quoted string of the JavaScript',
    safe: []
  },
  pairs: {
    message: 'a value outside quotes in this attribute can add fields. Write the whole attribute as toJson({ … })',
    safe: []
  },
  url: {
    message: 'a value in this URL is not percent-encoded, so "../" or "&" in it changes the request. ' +
      'Write encodeURIComponent(…), or urlPath(…) to keep its slashes',
    safe: ['url component', 'url path']
  }
}

export const unescapedAttribute: Rule = {
  name: 'unescaped-attribute',
  severity: 'warning',
  find: (analysis) => contextsOf(analysis).values.flatMap(({ expression, context }) => {
    const risk = context.traits.unescapedAs && RISKS[context.traits.unescapedAs]
    if (risk === undefined || isSafe(resolve(expression, analysis), risk, analysis)) return []
    return findingAt(expression, `${risk.message}. ${WAY_OUT}`, analysis)
  })
}

function isSafe (node: AnyNode, risk: Risk, analysis: Analysis): boolean {
  // The front matter is the template's own text.
  const isOwnText = choicesOf(node, analysis) !== undefined || pathOf(node, analysis)?.startsWith('meta.') === true
  if (isOwnText || isScalar(node, analysis)) return true
  switch (node.type) {
    case 'Literal': return true
    case 'ObjectExpression': case 'ArrayExpression': return risk.safe.includes('json')
    case 'ConditionalExpression': return [node.consequent, node.alternate].every((part) => isSafe(part, risk, analysis))
    case 'CallExpression': case 'NewExpression': {
      if (methodOf(node) === 'toString') return isSafe(receiverOf(node) as AnyNode, risk, analysis)
      const callee = analysis.calleeOf(node)
      if (callee?.encoding !== undefined) return risk.safe.includes(callee.encoding)
      // As `uuid()` is.
      const isMadeOfNothing = callee?.kind === 'built-in' && callee.from.length === 0 && callee.reads === undefined
      return isMadeOfNothing
    }
    default: return false
  }
}

// A client that writes part of an XPath expression chooses what it reads: `xpath(doc, '//' + query('n'))`.
import { callsTaking } from '../../analysis/calls.js'
import { THROUGH_CALL } from '../../analysis/data-flow.js'
import { Tracer } from '../../analysis/origins.js'
import { isScalar } from '../../analysis/value-types.js'
import { findingAt } from '../finding.js'
import type { Rule } from '../rule.js'

const MESSAGE = 'this XPath expression is built from the request, so a client can rewrite it. ' +
  "Pass the value as a variable: xpath(node, '//a[@id = $id]', { variables: { id } })"

export const xpathInjection: Rule = {
  name: 'xpath-injection',
  severity: 'error',
  find (analysis) {
    // No function is known to escape for XPath, so the client's text is taken to pass through any.
    const tracer = new Tracer(analysis, { maxDoubt: THROUGH_CALL, stopsAt: (node) => isScalar(node, analysis) })
    return callsTaking('xpath', analysis)
      .filter(({ argument }) => tracer.originsOf(argument).some(({ kind }) => kind === 'request'))
      .map(({ argument }) => findingAt(argument, MESSAGE, analysis))
  }
}

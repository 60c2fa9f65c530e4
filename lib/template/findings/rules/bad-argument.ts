// A literal argument that cannot be right: `'YYYY-MM-dd'`, `'Europe/Berln'`, a malformed XPath.
import type { AnyNode } from 'acorn'
import { nearest } from '../../../base/nearest.js'
import { UNKNOWN } from '../../../data/format-options.js'
import type { Analysis } from '../../analysis/analysis.js'
import { callsTaking, hasSpread, knownCalls } from '../../analysis/calls.js'
import { chosenFragments, markedFragments } from '../../analysis/fragments.js'
import { resolve } from '../../analysis/paths.js'
import { fieldOf, literalKeys, literalText } from '../../parse/ast.js'
import { didYouMean, findingAt, type Found } from '../finding.js'
import type { Rule } from '../rule.js'

export const badArgument: Rule = {
  name: 'bad-argument',
  severity: 'warning',
  find: (analysis) => [...refusedLiterals(analysis), ...misspeltFragments(analysis)]
}

function refusedLiterals (analysis: Analysis): Found[] {
  return knownCalls(analysis).flatMap(({ node, callee }) => {
    if (callee.problemOf === undefined || hasSpread(node)) return []
    const problem = callee.problemOf(callee.name, node.arguments.map((argument) => valueOf(argument, analysis)))
    return problem === undefined ? [] : findingAt(node, problem, analysis)
  })
}

/** A partial may have more fragments, so only a near miss counts, and only in a template that includes none. */
function misspeltFragments (analysis: Analysis): Found[] {
  const chosen = chosenFragments(analysis)
  if (chosen.length === 0) return []
  const marked = new Set(markedFragments(analysis).map((fragment) => fragment.name))
  const includes = callsTaking('template name', analysis).some(({ callee }) => callee.gives === 'snippet')
  if (includes || marked.has(undefined)) return []

  return chosen.flatMap(({ node, name }) => {
    const meant = name === undefined || marked.has(name) ? undefined : nearest(name, marked as Set<string>)
    if (meant === undefined) return []
    return { range: analysis.rangeOfName(node.arguments[0]), ...didYouMean(`there is no fragment "${name}"`, meant) }
  })
}

/** Each part that is only known at run time is `UNKNOWN`. */
function valueOf (node: AnyNode, analysis: Analysis): unknown {
  // An object in a constant may be changed later, and a text cannot.
  const constant = resolve(node, analysis)
  const text = literalText(constant)
  if (text !== undefined) return text
  if (constant.type === 'Literal' && !('regex' in constant)) return constant.value

  if (node.type !== 'ObjectExpression' || literalKeys(node) === undefined) return UNKNOWN
  const properties = node.properties.filter((property) => property.type === 'Property')
  return Object.fromEntries(properties.map((property) => [fieldOf(property), valueOf(property.value, analysis)]))
}

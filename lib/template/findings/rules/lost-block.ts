// A block whose content nothing prints: one that a partial defines, or one that the page then defines again.
import type { AnyNode } from 'acorn'
import type { Analysis } from '../../analysis/analysis.js'
import { argumentAs, callsTaking } from '../../analysis/calls.js'
import { isWithin, literalText } from '../../parse/ast.js'
import type { Template } from '../../template.js'
import { isLayout } from '../layouts.js'
import type { Candidate, StoreRule } from '../rule.js'
import { includersOf, type StoreView } from '../store-view.js'

interface Definition {
  name: string
  callee: AnyNode
  statement: AnyNode
  isAsync: boolean
}

interface Lost {
  name: string
  /** The line of the definition that this one replaces. */
  replacedLine?: number
  isAsync: boolean
}

export const lostBlock: StoreRule<Lost> = {
  name: 'lost-block',
  severity: 'note',
  find (analysis) {
    const latest = new Map<string, Definition>()
    const hasLayout = analysis.uses('layout').length > 0
    return definitionsOf(analysis).flatMap((definition): Array<Candidate & Lost> => {
      const { name, callee, isAsync } = definition
      const earlier = latest.get(name)
      latest.set(name, definition)
      const range = analysis.rangeOf(callee)
      if (earlier !== undefined && alwaysFollows(definition.statement, earlier.statement, analysis)) {
        return [{ range, name, isAsync, replacedLine: analysis.rangeOf(earlier.callee).line }]
      }
      return hasLayout ? [] : [{ range, name, isAsync }]
    })
  },
  confirm ({ name, replacedLine, isAsync }, store, template) {
    if (replacedLine === undefined && !isPartial(template, store)) return undefined
    const problem = replacedLine === undefined
      ? `a partial cannot define the block "${name}" for the page's layout`
      : `this replaces the block "${name}" of line ${replacedLine}`
    return { message: `${problem}. To add to it, use addToBlock`, fix: isAsync ? undefined : 'addToBlock' }
  }
}

/** The calls that define a block and do not print it, in the order of the source. */
function definitionsOf (analysis: Analysis): Definition[] {
  return callsTaking('block name', analysis).flatMap((call) => {
    const { node, callee, argument } = call
    const name = literalText(argument)
    const defines = callee.gives === 'snippet' && argumentAs('captured function', call) !== undefined
    if (name === undefined || !defines || !analysis.isDropped(node)) return []
    return { name, callee: node.callee, statement: analysis.userOf(node) as AnyNode, isAsync: callee.isAsync === true }
  }).sort((a, b) => a.statement.start - b.statement.start)
}

/** A default that only one branch replaces is not lost. */
function alwaysFollows (later: AnyNode, earlier: AnyNode, analysis: Analysis): boolean {
  const list = analysis.parentOf(later) as AnyNode
  const mayLeave = analysis.nodes('ReturnStatement', 'BreakStatement', 'ContinueStatement').some(({ start }) => {
    return start > earlier.end && start < later.start
  })
  const isInSameFunction = analysis.functionAround(earlier) === analysis.functionAround(later)
  return list.type === 'BlockStatement' && isWithin(earlier, list) && isInSameFunction && !mayLeave
}

function isPartial (template: Template, store: StoreView): boolean {
  return !template.routes?.length && !isLayout(template, store) && includersOf(template, store).length > 0
}

// `in` for `of`: `for (const item in it.items)` gives the keys, and `item.name` is missing.
import type { AnyNode, ForInStatement } from 'acorn'
import type { Analysis } from '../../analysis/analysis.js'
import { resolve } from '../../analysis/paths.js'
import { isList, isNumber } from '../../analysis/value-types.js'
import { methodOf } from '../../parse/ast.js'
import { findingAt } from '../finding.js'
import type { Rule } from '../rule.js'

export const forInList: Rule = {
  name: 'for-in-list',
  severity: 'warning',
  find: (analysis) => analysis.nodes('ForInStatement')
    .filter((loop) => takesKeyForItem(loop, analysis))
    .map((loop) => findingAt(loop.left, 'a loop with "in" gives the keys, as text. For the items, write "of"', analysis))
}

function takesKeyForItem ({ left, right }: ForInStatement, analysis: Analysis): boolean {
  if (left.type !== 'VariableDeclaration') return false
  const [{ id }] = left.declarations
  if (id.type !== 'Identifier') return true

  const key = analysis.variableOf(id)
  const isKey = (node: AnyNode): boolean => analysis.bindings.of(node) === key
  if (analysis.fieldReads.some(({ owner, field }) => isKey(owner) && !(field in String.prototype))) return true

  const uses = key?.uses ?? []
  const isUsedAsItem = uses.length > 0 && !uses.some((use) => isUsedAsIndex(use, analysis))
  return isUsedAsItem && isList(resolve(right, analysis), analysis)
}

function isUsedAsIndex (key: AnyNode, analysis: Analysis): boolean {
  const user = analysis.parentOf(key) as AnyNode
  if (user.type === 'MemberExpression') return user.property === key
  const isComparison = user.type === 'BinaryExpression' && user.operator !== '+'
  return isComparison || methodOf(user) === 'at' || isNumber(user, analysis)
}

// `in` for `of`: `for (const item in it.items)` gives the keys, and `item.name` is missing.
import type { AnyNode, ForInStatement } from 'acorn'
import { methodOf } from '../../parse/ast.js'
import type { Code } from '../../analysis/analysis.js'
import type { Rule } from '../rule.js'
import { isList, isNumber, resolve } from '../../analysis/value-types.js'

export const forInList: Rule = {
  name: 'for-in-list',
  severity: 'warning',
  find: (code) => code.nodes('ForInStatement')
    .filter((loop) => takesKeyForItem(loop, code))
    .map((loop) => code.remark(loop, 'a loop with "in" gives the keys, as text. For the items, write "of"'))
}

function takesKeyForItem ({ left, right }: ForInStatement, code: Code): boolean {
  if (left.type !== 'VariableDeclaration') return false
  const [{ id }] = left.declarations
  if (id.type !== 'Identifier') return true

  const isKey = (node: AnyNode): boolean => code.variableOf(node) === code.variableOf(id)
  if (code.fieldReads.some(({ owner, field }) => isKey(owner) && !(field in String.prototype))) return true

  const uses = code.nodes('Identifier').filter((node) => node !== id && isKey(node))
  return isList(resolve(right, code), code) && uses.length > 0 && !uses.some((use) => isUsedAsIndex(use, code))
}

function isUsedAsIndex (key: AnyNode, code: Code): boolean {
  const user = code.parentOf(key) as AnyNode
  if (user.type === 'MemberExpression') return user.property === key
  const isComparison = user.type === 'BinaryExpression' && user.operator !== '+'
  return isComparison || methodOf(user) === 'at' || isNumber(user, code)
}

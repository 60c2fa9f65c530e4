// `in` for `of`: `for (const item in it.items)` gives the keys, and `item.name` is missing.
import type { AnyNode, ForInStatement } from 'acorn'
import type { Code } from '../code.js'
import type { Rule } from '../rule.js'

export const forInList: Rule = {
  name: 'for-in-list',
  severity: 'warning',
  find: (code) => code.nodes('ForInStatement')
    .filter((loop) => takesKeyForItem(loop, code))
    .map((loop) => code.remark(loop, 'a loop with "in" gives the keys, as text. For the items, write "of"'))
}

function takesKeyForItem ({ left }: ForInStatement, code: Code): boolean {
  if (left.type !== 'VariableDeclaration') return false
  const [{ id }] = left.declarations
  if (id.type !== 'Identifier') return true

  const isKey = (node: AnyNode): boolean => code.variableOf(node) === code.variableOf(id)
  return code.fieldReads.some(({ owner, field }) => isKey(owner) && !(field in String.prototype))
}

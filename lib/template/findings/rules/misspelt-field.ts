// A slip in a field whose right name is in sight: `list.lenght`, `Math.flor`, or `if (a.ntoe)` beside `a.note`.
import type { AnyNode } from 'acorn'
import { nearest } from '../../../base/nearest.js'
import type { Code, FieldRead } from '../../analysis/analysis.js'
import type { Rule } from '../rule.js'
import { isSlipFor } from '../slips.js'
import { alternativesAround, GLOBALS, isOptional, isWithin } from '../../analysis/value-types.js'

export const misspeltField: Rule = {
  name: 'misspelt-field',
  severity: 'warning',
  find (code) {
    const siblings = readsByOwner(code)
    return code.fieldReads.flatMap((read) => {
      const meant = standardField(read, code) ?? otherSpelling(read, siblings.get(read) ?? [], code)
      if (meant === undefined) return []
      const line = code.program.lineAt(read.node.end)
      return { line, message: `"${read.field}" looks misspelt. Did you mean "${meant}"?` }
    })
  }
}

function standardField ({ owner, field }: FieldRead, code: Code): string | undefined {
  if (isSlipFor(field, 'length')) return 'length'
  const global = GLOBALS.get(code.freeName(owner) ?? '')
  return global === undefined || field in global ? undefined : nearest(field, Object.getOwnPropertyNames(global))
}

/** Only a field that may be missing is looked at. Any other fails under `strict` as it is printed. */
function otherSpelling ({ owner, field, node }: FieldRead, siblings: FieldRead[], code: Code): string | undefined {
  const hasOwnRule = ['request', 'response', 'meta'].includes(code.freeName(owner) ?? '')
  if (hasOwnRule || siblings.length < 2 || !isOptional(node, code)) return undefined
  if (siblings.some((other) => other.field === field && other.node !== node)) return undefined

  // `a.userId ?? a.userID` tries both on purpose.
  const alternatives = alternativesAround(node, code)
  const guarded = branchGuardedBy(node, code)
  return siblings.find((other) => {
    if (other.field === field || isWithin(other.node, alternatives)) return false
    if (other.field.toLowerCase() === field.toLowerCase()) return true
    // One letter more often makes another word, as in `county` and `country`. So that takes a second sign.
    const isTelling = field.length === other.field.length || (guarded !== undefined && isWithin(other.node, guarded))
    return isTelling && isSlipFor(field, other.field)
  })?.field
}

/** What runs only if `node` is there. */
function branchGuardedBy (node: AnyNode, code: Code): AnyNode | undefined {
  const user = code.userOf(node)
  if (user?.type === 'IfStatement' || user?.type === 'ConditionalExpression') return user.consequent
  return user?.type === 'LogicalExpression' && user.operator === '&&' ? user.right : undefined
}

/** For each read, all the reads from an owner that is written the same way. */
function readsByOwner (code: Code): Map<FieldRead, FieldRead[]> {
  const groups = new Map<unknown, FieldRead[]>()
  return new Map(code.fieldReads.map((read) => {
    const key = code.variableOf(read.owner) ?? code.program.sourceOf(read.owner)
    const group = groups.get(key) ?? []
    groups.set(key, group)
    group.push(read)
    return [read, group]
  }))
}

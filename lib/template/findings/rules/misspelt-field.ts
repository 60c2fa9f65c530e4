// A slip in a field whose right name is in sight: `list.lenght`, `Math.flor`, or `if (a.ntoe)` beside `a.note`.
import type { AnyNode } from 'acorn'
import { nearest } from '../../../base/nearest.js'
import type { Analysis, FieldRead } from '../../analysis/analysis.js'
import { alternativesAround, isOptional } from '../../analysis/guards.js'
import { COMMON_GLOBALS } from '../../analysis/standard-library.js'
import { isWithin } from '../../parse/ast.js'
import { didYouMean } from '../finding.js'
import type { Rule } from '../rule.js'
import { isSlipFor } from '../slips.js'

export const misspeltField: Rule = {
  name: 'misspelt-field',
  severity: 'warning',
  find (analysis) {
    const siblings = readsByOwner(analysis)
    return analysis.fieldReads.flatMap((read) => {
      const meant = standardField(read, analysis) ?? otherSpelling(read, siblings.get(read) ?? [], analysis)
      if (meant === undefined) return []
      return { range: analysis.rangeOfName(read.node), ...didYouMean(`"${read.field}" looks misspelt`, meant) }
    })
  }
}

function standardField ({ owner, field }: FieldRead, analysis: Analysis): string | undefined {
  if (isSlipFor(field, 'length')) return 'length'
  const global = COMMON_GLOBALS.get(analysis.knownName(owner) ?? '')
  return global === undefined || field in global ? undefined : nearest(field, Object.getOwnPropertyNames(global))
}

/** Only a field that may be missing is looked at. Any other fails under `strict` as it is printed. */
function otherSpelling (read: FieldRead, siblings: FieldRead[], analysis: Analysis): string | undefined {
  const { owner, field, node } = read
  const hasOwnRule = analysis.bindings.of(owner)?.kind === 'render' && analysis.knownName(owner) !== 'it'
  if (hasOwnRule || siblings.length < 2 || !isOptional(node, analysis)) return undefined
  if (siblings.some((other) => other.field === field && other.node !== node)) return undefined

  // `a.userId ?? a.userID` tries both on purpose.
  const alternatives = alternativesAround(node, analysis)
  const guarded = branchGuardedBy(node, analysis)
  return siblings.find((other) => {
    if (other.field === field || isWithin(other.node, alternatives)) return false
    if (other.field.toLowerCase() === field.toLowerCase()) return true
    // One letter more often makes another word, as in `county` and `country`. That counts only in
    // the branch that the field guards, as in `if (a.nte) a.note`.
    const isTelling = field.length === other.field.length || (guarded !== undefined && isWithin(other.node, guarded))
    return isTelling && isSlipFor(field, other.field)
  })?.field
}

/** What runs only if `node` is there. */
function branchGuardedBy (node: AnyNode, analysis: Analysis): AnyNode | undefined {
  const user = analysis.userOf(node)
  if (user?.type === 'IfStatement' || user?.type === 'ConditionalExpression') return user.consequent
  return user?.type === 'LogicalExpression' && user.operator === '&&' ? user.right : undefined
}

/** For each read, all the reads from an owner that is written the same way. */
function readsByOwner (analysis: Analysis): Map<FieldRead, FieldRead[]> {
  const groups = new Map<unknown, FieldRead[]>()
  return new Map(analysis.fieldReads.map((read) => {
    const key = analysis.variableOf(read.owner) ?? analysis.program.codeOf(read.owner)
    const group = groups.get(key) ?? []
    groups.set(key, group)
    group.push(read)
    return [read, group]
  }))
}

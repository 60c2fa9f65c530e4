// A slip in a field whose right name is in sight: `list.lenght`, `Math.flor`, or `if (a.ntoe)` beside `a.note`.
import type { AnyNode } from 'acorn'
import { nearest } from '../../base/nearest.js'
import type { Code, FieldRead } from '../code.js'
import type { Rule } from '../rule.js'
import { isSlipFor } from '../slips.js'
import { isOptional } from '../value-kinds.js'

const GLOBALS = new Map<string, object>(Object.entries({ Array, Buffer, Date, JSON, Math, Number, Object, String }))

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
  const { start, end } = alternativesAround(node, code)
  return siblings.find((other) => {
    const differsInCase = other.field !== field && other.field.toLowerCase() === field.toLowerCase()
    const isAlternative = other.node.start >= start && other.node.end <= end
    return !isAlternative && (differsInCase || isSlipFor(field, other.field))
  })?.field
}

function alternativesAround (node: AnyNode, code: Code): AnyNode {
  const parent = code.parentOf(node)
  const isChoice = parent?.type === 'LogicalExpression' && parent.operator !== '&&'
  return isChoice || parent?.type === 'ChainExpression' ? alternativesAround(parent, code) : node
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

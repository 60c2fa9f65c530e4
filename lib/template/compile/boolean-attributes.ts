// `disabled="<%= off %>"` may have to be left out whole. So its name and its quotes are cut from the texts around it.
import type { AnyNode } from 'acorn'
import type { Analysis } from '../analysis/analysis.js'
import { BOOLEAN_ATTRIBUTES } from '../escape/html/content.js'
import { Literal } from '../escape/literal.js'
import type { Write } from '../parse/program.js'

export interface Cuts {
  /** The program's literals, shortened, and then the pieces that were cut from them. */
  literals: Literal[]
  /** For the write of each such value, the index of its opening piece. The closing one comes next. */
  openings: Map<AnyNode, number>
}

const OPENING = /(?<=^|[\s"'])([a-z]+)\s*=\s*(["']?)$/i
/** Enough for the longest name. It keeps the search from taking quadratic time. */
const MAX_OPENING = 80

export function cutBooleanAttributes (analysis: Analysis): Cuts {
  const { program, template } = analysis
  const cuts: Cuts = { literals: [...program.literals], openings: new Map() }
  // A template with no format of its own may be rendered as HTML.
  if ((template.format ?? 'html') !== 'html') return cuts

  for (const statements of analysis.statementLists) {
    const nodes = statements.map((node) => node.type === 'ExpressionStatement' ? node.expression : undefined)
    const writes = nodes.map((node) => program.writeOf(node))
    for (const [i, write] of writes.entries()) {
      const standsInText = write?.kind === 'value' && writes[i - 1]?.kind === 'text' && writes[i + 1]?.kind === 'text'
      const opening = standsInText ? cut(cuts.literals, writes[i - 1] as Write, writes[i + 1] as Write) : undefined
      if (opening !== undefined) cuts.openings.set(nodes[i] as AnyNode, opening)
    }
  }
  return cuts
}

/** Gives the index of the opening piece, if the value between these texts is a boolean attribute's whole value. */
function cut (literals: Literal[], { literal: first }: Write, { literal: second }: Write): number | undefined {
  const [before, after] = [literals[first], literals[second]]
  const [opening, name = '', quote] = OPENING.exec(before.text.slice(-MAX_OPENING)) ?? []
  if (opening === undefined || !BOOLEAN_ATTRIBUTES.has(name.toLowerCase())) return undefined
  const rest = after.text.slice(quote.length)
  const isSeparate = /^[\s>]/.test(rest)
  if (quote === '' ? !isSeparate : !after.text.startsWith(quote)) return undefined

  // The white space before it goes too, unless what follows needs it.
  const kept = before.text.slice(0, -opening.length)
  const cutAt = isSeparate && !kept.trimEnd().endsWith('/') ? kept.trimEnd().length : kept.length
  const piece = (text: string, { origin }: Literal): Literal => new Literal(text, true, origin)
  literals[first] = piece(before.text.slice(0, cutAt), before)
  literals[second] = piece(rest, after)
  return literals.push(piece(before.text.slice(cutAt), before), piece(quote, after)) - 2
}

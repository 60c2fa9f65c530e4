import type { AnyNode } from 'acorn'
import type { Position } from 'vscode-languageserver/node'
import type { Analysis } from '../../template/analysis/analysis.js'
import type { OpenTemplate } from './workspace.js'

/** The name, the field or the literal under the cursor, in a template that compiles. */
export function nodeAt (open: OpenTemplate, position: Position): { node: AnyNode, analysis: Analysis } | undefined {
  const { workspace, document, template, fault } = open
  if (template === undefined || fault !== undefined) return undefined
  const analysis = workspace.analyze(template)
  const offset = document.offsetAt(position)
  const node = analysis.nodes('Identifier', 'Literal', 'TemplateLiteral', 'MemberExpression').find((each) => {
    const { start, end } = each.type === 'MemberExpression' ? each.property : each
    const [from, to] = [start, end].map((at) => analysis.program.sourceOffset(at))
    // What the program adds around the tags has no length in the source.
    return from < to && offset >= from && offset <= to
  })
  return node && { node, analysis }
}

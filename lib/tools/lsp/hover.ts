import type { AnyNode } from 'acorn'
import { MarkupKind, type Hover, type Position } from 'vscode-languageserver/node'
import type { Analysis } from '../../template/analysis/analysis.js'
import { roleOf } from '../../template/analysis/calls.js'
import { pathOf } from '../../template/analysis/paths.js'
import { REQUEST_FIELDS } from '../../template/analysis/request-fields.js'
import { RESPONSE_METHODS } from '../../template/analysis/response-methods.js'
import { fieldOf, literalText } from '../../template/parse/ast.js'
import { nodeAt } from './node-at.js'
import { translationsOf } from './translations.js'
import type { OpenTemplate, Workspace } from './workspace.js'

export function hover (open: OpenTemplate, position: Position): Hover | null {
  const found = nodeAt(open, position)
  const value = found && describe(found.node, found.analysis, open.workspace)
  if (found === undefined || value === undefined) return null
  const range = open.document.toRange(found.analysis.rangeOfName(found.node))
  return { contents: { kind: MarkupKind.Markdown, value }, range }
}

function describe (node: AnyNode, analysis: Analysis, workspace: Workspace): string | undefined {
  if (roleOf(node, analysis) === 'translation key') {
    const lines = translationsOf(literalText(node) ?? '', workspace)
    return lines.length === 0 ? undefined : codeBlock(lines.join('\n'), 'text')
  }
  const method = RESPONSE_METHODS.get(pathOf(node, analysis) ?? '')
  const declared = analysis.builtInOf(node) ?? method ?? fieldOfRequest(node, analysis)
  return declared && `${codeBlock(declared.signature, 'js')}\n\n${declared.help.replace(/[<*_]/g, '\\$&')}`
}

function fieldOfRequest (node: AnyNode, analysis: Analysis): { signature: string, help: string } | undefined {
  if (node.type !== 'MemberExpression' || pathOf(node.object, analysis) !== 'request') return undefined
  const name = fieldOf(node) ?? ''
  const field = REQUEST_FIELDS.get(name)
  return field && { signature: `request.${name}`, help: field.help }
}

/** Tildes, since a text may well hold backticks. */
function codeBlock (text: string, language: string): string {
  return `~~~~${language}\n${text}\n~~~~`
}

import { CodeActionKind, type CodeAction, type Range, type TextEdit } from 'vscode-languageserver/node'
import type { Template } from '../../template/template.js'
import { toDiagnostic, type Mistake } from './diagnostics.js'
import type { OpenTemplate } from './workspace.js'

/** For the findings on the lines of `range`. */
export function quickFixes (open: OpenTemplate, range: Range): CodeAction[] {
  const { document, workspace } = open
  return workspace.mistakesOf(open).flatMap((mistake) => {
    const diagnostic = toDiagnostic(mistake, document)
    if (diagnostic.range.start.line > range.end.line || diagnostic.range.end.line < range.start.line) return []

    const actions: CodeAction[] = []
    function offer (title: string, textEdit: TextEdit | undefined, isPreferred = false): void {
      if (textEdit === undefined) return
      const edit = { changes: { [document.uri]: [textEdit] } }
      actions.push({ title, kind: CodeActionKind.QuickFix, diagnostics: [diagnostic], isPreferred, edit })
    }
    const { fix, rule } = mistake
    if (fix !== undefined) offer(`Change to "${fix}"`, { range: diagnostic.range, newText: fix }, true)
    if (rule !== undefined) offer(`Allow ${rule} here`, allowance(rule, mistake, open))
    return actions
  })
}

/** It adds nothing to the output, not even white space. */
function allowance (rule: string, { range }: Mistake, open: OpenTemplate): TextEdit | undefined {
  const { document, workspace, template } = open
  const insert = (offset: number, newText: string): TextEdit => ({ range: document.rangeAt(offset), newText })
  const { firstLine, meta } = template as Template
  if (range.line < firstLine) {
    const closingFence = document.source.startOfLine(firstLine - 1)
    return meta.allow === undefined ? insert(closingFence, `allow: [${rule}]\n`) : undefined
  }

  const [start] = document.offsetsOf(range)
  const { program, allNodes } = workspace.analyze(template as Template)
  const tag = program.spans.map(({ token }) => token).find(({ kind, start: first, content }) => {
    return kind !== 'text' && start >= first && start <= first + content.length
  })
  if (tag === undefined) return insert(start, `<% /* allow ${rule} */ %>`)

  // The line may begin inside a string, so the comment goes before its first piece of code.
  const earliest = Math.max(tag.start, document.source.startOfLine(range.line))
  const starts = allNodes.flatMap((node) => node.type === 'TemplateElement' ? [] : program.sourceOffset(node.start))
  const first = starts.reduce((least, at) => at >= earliest && at < least ? at : least, Infinity)
  return insert(first <= start ? first : tag.start, `/* allow ${rule} */ `)
}

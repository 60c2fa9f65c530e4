import type { Program, Stretch } from '../parse/program.js'

/** Puts text around a stretch of the program. Of two edits of one stretch, the earlier is the outer. */
export interface Edit extends Stretch {
  before: string
  after: string
  /** How many of the stretch's first characters are left out. */
  skips: number
}

export interface EditedCode {
  code: string
  /** Where each copied piece begins, in `code` and in the template's source. */
  codeOffsets: number[]
  sourceOffsets: number[]
}

export function wrap ({ start, end }: Stretch, before: string, after = '', skips = 0): Edit {
  return { start, end, before, after, skips }
}

/** Gives `head` and the edited body of the program. Edits must nest as nodes do. */
export function applyEdits (program: Program, head: string, edits: Edit[]): EditedCode {
  const result: EditedCode = { code: head, codeOffsets: [], sourceOffsets: [] }
  const open: Edit[] = []
  let copied = program.body.start

  function insert (at: number, text: string): void {
    if (at > copied) {
      result.codeOffsets.push(result.code.length)
      result.sourceOffsets.push(program.sourceOffset(copied))
      result.code += program.code.slice(copied, at)
      copied = at
    }
    result.code += text
  }
  function closeUpTo (offset: number): void {
    while (open.length > 0 && open[open.length - 1].end <= offset) {
      const { end, after } = open.pop() as Edit
      insert(end, after)
    }
  }

  for (const edit of edits.sort((a, b) => a.start - b.start || b.end - a.end)) {
    closeUpTo(edit.start)
    insert(edit.start, edit.before)
    copied += edit.skips
    if (edit.after !== '') open.push(edit)
  }
  closeUpTo(program.body.end)
  insert(program.body.end, '')
  return result
}

// A template's output as text, for the rules that look at its markup.
import type { Code } from '../analysis/analysis.js'

/** Stands for a printed value. */
export const VALUE = '\0'
/** A comment or CDATA. A pattern that begins with this choice finds nothing inside one. */
export const SECTION = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)/

interface Run {
  line: number
  text: string
}

/** The matches of a global pattern in the output, each with its line. */
export function matchesInOutput (pattern: RegExp, code: Code): Array<{ match: RegExpExecArray, line: number }> {
  return runsOf(code).flatMap(({ line, text }) => {
    let [currentLine, counted] = [line, 0]
    return [...text.matchAll(pattern)].map((match) => {
      currentLine += text.slice(counted, match.index).split('\n').length - 1
      counted = match.index
      return { match, line: currentLine }
    })
  })
}

/** The stretches of output between code tags. Beyond one, the text may be in another branch. */
function runsOf ({ program }: Code): Run[] {
  const runs: Run[] = []
  let run: Run | undefined
  for (const { token: { kind, line, content } } of program.spans) {
    if (kind === 'code') {
      run = undefined
      continue
    }
    if (run === undefined) runs.push(run = { line, text: '' })
    run.text += kind === 'text' ? content : VALUE + content.replace(/[^\n]/g, '')
  }
  return runs
}

// A template's output as text, for the rules that look at its markup.
import type { Analysis } from '../analysis/analysis.js'
import { lastAtOrBefore, type Range } from '../source-text.js'

/** Stands for a printed value. */
export const VALUE = '\0'
/** A comment or CDATA. A pattern that begins with this choice finds nothing inside one. */
export const SECTION = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)/

/** A stretch of output between code tags. Beyond one, the text may be in another branch. */
interface Run {
  text: string
  /** Where each token begins, in `text` and in the source. */
  starts: number[]
  sourceStarts: number[]
}

interface Match {
  match: RegExpExecArray
  /** It is worked out only for a finding. */
  range (): Range
  /** Whether it covers this offset of the source. */
  holds (offset: number): boolean
}

/** The matches of a global pattern in the output. With `acrossCode`, the branches are read one after the other. */
export function matchesInOutput (pattern: RegExp, analysis: Analysis, acrossCode = false): Match[] {
  const runs = analysis.once(acrossCode ? wholeOutputOf : runsOf)
  return runs.flatMap((run) => [...run.text.matchAll(pattern)].map((match) => {
    const end = match.index + match[0].length
    const range = (): Range => analysis.program.source.range(sourceOffset(run, match.index), sourceOffset(run, end))
    const holds = (at: number): boolean => at >= sourceOffset(run, match.index) && at <= sourceOffset(run, end - 1)
    return { match, range, holds }
  }))
}

function sourceOffset ({ starts, sourceStarts }: Run, offset: number): number {
  const token = lastAtOrBefore(starts, offset)
  return sourceStarts[token] + offset - starts[token]
}

function wholeOutputOf (analysis: Analysis): Run[] {
  return runsOf(analysis, true)
}

function runsOf ({ program }: Analysis, acrossCode = false): Run[] {
  const runs: Run[] = []
  let run: Run | undefined
  for (const { token: { kind, start, content } } of program.spans) {
    if (kind === 'code') {
      if (!acrossCode) run = undefined
      continue
    }
    if (run === undefined) runs.push(run = { text: '', starts: [], sourceStarts: [] })
    run.starts.push(run.text.length)
    run.sourceStarts.push(start)
    run.text += kind === 'text' ? content : VALUE
  }
  return runs
}

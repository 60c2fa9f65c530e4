// Tells what is wrong with code that does not parse, in the terms of a template.
import { tokenizer } from 'acorn'
import { TAG_NOT_CLOSED, type Token } from './tokens.js'

/** A token, and where its code lies in the program. */
export interface Span {
  token: Token
  start: number
  end: number
  /** Where the token's own content begins. A text has none in the program. */
  contentStart: number
}

/** With offsets into the program. */
interface Explanation {
  message: string
  start: number
  end: number
}

const OPENING_BRACKETS = ['{', '(', '[', '${']
const CLOSING_BRACKETS = ['}', ')', ']']

/** `code` is the program up to the end of its last tag. */
export function explainSyntaxError (error: unknown, code: string, spans: readonly Span[]): Explanation {
  const { message, pos, raisedAt } = error as SyntaxError & { pos: number, raisedAt: number }
  const span = spans.find(({ start, end }) => start <= pos && pos < end)
  if (span === undefined) {
    const bracket = openBrackets(code).findLast((offset) => offset >= spans[0].start) ?? pos
    return { message: 'the brackets of its code tags do not match', start: bracket, end: bracket + 1 }
  }

  if (span.token.runsIntoNextTag === true) return { message: TAG_NOT_CLOSED, start: span.start, end: span.start }
  const lineStart = code.lastIndexOf('\n', pos - 1) + 1
  if (code[lineStart] === '#') return { message: 'a comment is written <% /* … */ %>, not <%# … %>', start: pos, end: pos }

  // Acorn ends its message with a position in the program, which is not the template's.
  const problem = message.replace(/ \(\d+:\d+\)$/, '')
  const isInTag = span.token.kind !== 'text' && pos >= span.contentStart
  // Otherwise the parser has stumbled over a write, so the code before that is unfinished.
  const unfinished = isInTag ? undefined : spans.findLast(({ token, end }) => end <= pos && token.kind !== 'text')
  if (unfinished === undefined) return { message: problem, start: pos, end: Math.min(raisedAt, span.end) }
  return { message: problem, start: unfinished.end - 1, end: unfinished.end - 1 }
}

function openBrackets (code: string): number[] {
  const open: number[] = []
  try {
    for (const { type, start } of tokenizer(code, { ecmaVersion: 'latest' })) {
      if (OPENING_BRACKETS.includes(type.label)) open.push(start)
      else if (CLOSING_BRACKETS.includes(type.label)) open.pop()
    }
    return open
  } catch {
    return []
  }
}

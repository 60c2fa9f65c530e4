// Tells what is wrong with code that does not parse, in the terms of a template.
import { tokenizer } from 'acorn'
import { TAG_NOT_CLOSED, type Token } from './tokens.js'

interface Tag {
  token: Token
  start: number
  end: number
}

interface Explanation {
  message: string
  offset: number
}

const OPENING_BRACKETS = ['{', '(', '[', '${']
const CLOSING_BRACKETS = ['}', ')', ']']

/** `code` is the program up to the end of its last tag, and `offset` is a place in it. */
export function explainSyntaxError (error: unknown, code: string, tags: readonly Tag[]): Explanation {
  const { message, pos } = error as SyntaxError & { pos: number }

  const unclosed = tags.find(({ token, start, end }) => start <= pos && pos < end && token.runsIntoNextTag)
  if (unclosed !== undefined) return { message: TAG_NOT_CLOSED, offset: unclosed.start }

  const lineStart = code.lastIndexOf('\n', pos - 1) + 1
  if (code[lineStart] === '#') return { message: 'a comment is written <% /* … */ %>, not <%# … %>', offset: pos }

  // Acorn ends its message with a place in the program, which is not the template's.
  if (pos < code.length) return { message: message.replace(/ \(\d+:\d+\)$/, ''), offset: pos }

  const bracket = openBrackets(code).findLast((offset) => offset >= tags[0].start)
  return { message: 'the brackets of its code tags do not match', offset: bracket ?? pos }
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

// Splits a source into text and tags. Eta finds the tags. Its tokens carry neither
// positions nor trim marks, so each is then matched back to the source.
import { Eta } from 'eta'
import { SourceFault } from '../faults.js'
import type { SourceText } from '../source-text.js'
import { trimTexts } from './white-space.js'

export interface Token {
  kind: 'text' | 'code' | 'value' | 'raw'
  content: string
  /** The offset of `content` in the source. */
  start: number
  /** The `-` or `_` that opens a tag. */
  trimsBefore?: string
  /** The `-` or `_` that closes a tag. */
  trimsAfter?: string
  /** The tag holds a `<%` outside its strings and comments, so its own `%>` is most likely missing. */
  runsIntoNextTag?: boolean
}

export const TAG_NOT_CLOSED = 'the tag on this line is not closed. End it with %>'

const eta = new Eta({ autoTrim: false })

const KINDS = { e: 'code', i: 'value', r: 'raw' } as const
const OPENING = /<%([-_])?\s*[=~]?\s*/g
const CLOSING = /\s*([-_])?%>/y
/** A tag that has no `%>` before the next one opens. */
const UNCLOSED_TAG = /<%(?=(?:(?!%>)[^])*?(?:<%|$))/g

const STRING = /'(?:\\[^]|[^\\'\n])*'|"(?:\\[^]|[^\\"\n])*"|`(?:\\[^]|[^\\`])*`/.source
const BLOCK_COMMENT = /\/\*[^]*?\*\//.source
const LINE_COMMENT = /\/\/(?:(?!%>).)*/.source
const WHERE_A_VALUE_BEGINS = /(?<=(?:[(,=:!&|?[;{]|=>|\breturn)\s{0,8})/.source
const REGEX = WHERE_A_VALUE_BEGINS + /\/(?![*/])(?:\\.|\[(?:\\.|[^\\\]\n])*\]|(?!%>)[^\\/[\n])+\//.source
const IN_TAG = new RegExp(`%>|${STRING}|${BLOCK_COMMENT}|(${LINE_COMMENT}|${REGEX})`, 'g')

/** The tokens from the offset `bodyStart` on. */
export function tokenize (source: SourceText, bodyStart: number): Token[] {
  const { text } = source
  const texts: Token[] = []
  const tags: Token[] = []
  let index = bodyStart

  for (const parsed of parse(source, bodyStart)) {
    if (typeof parsed === 'string') continue
    OPENING.lastIndex = index
    const opening = OPENING.exec(text) as RegExpExecArray
    texts.push({ kind: 'text', start: index, content: text.slice(index, opening.index) })

    const start = OPENING.lastIndex
    const content = text.slice(start, start + parsed.val.length)
    CLOSING.lastIndex = start + content.length
    tags.push({
      kind: KINDS[parsed.t as keyof typeof KINDS],
      start,
      content,
      trimsBefore: opening[1],
      trimsAfter: CLOSING.exec(text)?.[1],
      runsIntoNextTag: content.includes('<%') && content.replace(IN_TAG, '').includes('<%')
    })
    index = CLOSING.lastIndex
  }
  texts.push({ kind: 'text', start: index, content: text.slice(index) })

  trimTexts(texts, tags)
  return texts.flatMap((text, i) => [text, tags[i]]).filter((token) => token !== undefined && token.content !== '')
}

function parse (source: SourceText, bodyStart: number): ReturnType<Eta['parse']> {
  try {
    return eta.parse(maskQuotes(source.text.slice(bodyStart)))
  } catch (cause) {
    throw explainEtaError(cause as Error, source, bodyStart)
  }
}

function explainEtaError (cause: Error, source: SourceText, bodyStart: number): SourceFault {
  // Eta's error has no fields: the position is only in its message.
  const [, problem = 'invalid tag', row = 1, column = 1] = /^(.*) at line (\d+) col (\d+)/.exec(cause.message) ?? []
  const line = source.lineAt(bodyStart) + Number(row) - 1
  const offset = source.startOfLine(line) + Number(column) - 1
  if (problem !== 'unclosed string') return new SourceFault(problem, source.range(offset), { cause })

  // Past a missing `%>`, a quote in the text opens a string.
  UNCLOSED_TAG.lastIndex = bodyStart
  const unclosed = UNCLOSED_TAG.exec(source.text)?.index
  if (unclosed !== undefined && source.lineAt(unclosed) <= line) {
    return new SourceFault(TAG_NOT_CLOSED, source.range(unclosed, unclosed + 2), { cause })
  }
  const message = `${problem}. A lone quote or apostrophe in a tag opens a string`
  return new SourceFault(message, source.range(offset, offset + 1), { cause })
}

/**
 * Eta would take the apostrophe in `// the buyer's id` or `/'/g` for a string, and read on past the tag's end.
 * It also knows only some of the escapes in a string. So it gets a copy in which those are `x`.
 */
function maskQuotes (source: string): string {
  let masked = ''
  let copied = 0
  for (let start = source.indexOf('<%'); start !== -1; start = source.indexOf('<%', IN_TAG.lastIndex)) {
    IN_TAG.lastIndex = start + 2
    let match
    while ((match = IN_TAG.exec(source)) !== null && match[0] !== '%>') {
      const [piece, commentOrRegex] = match
      masked += source.slice(copied, match.index)
      masked += commentOrRegex === undefined ? maskEscapes(piece) : piece.replace(/['"`*]/g, 'x')
      copied = IN_TAG.lastIndex
    }
    if (match === null) break
  }
  return masked + source.slice(copied)
}

function maskEscapes (text: string): string {
  return text.replace(/\\[^*\n]/g, 'xx').replace(/\\(?=\*)/g, 'x')
}

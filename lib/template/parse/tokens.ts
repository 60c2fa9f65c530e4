// Splits a source into text and tags. Eta finds the tags. Its tokens carry neither
// positions nor trim marks, so each is then matched back to the source.
import { Eta } from 'eta'
import { SourceFault } from '../faults.js'
import { trimTexts } from './white-space.js'

export interface Token {
  kind: 'text' | 'code' | 'value' | 'raw'
  content: string
  line: number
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

const STRING = /'(?:\\[^]|[^\\'\n])*'|"(?:\\[^]|[^\\"\n])*"|`(?:\\[^]|[^\\`])*`/.source
const BLOCK_COMMENT = /\/\*[^]*?\*\//.source
const LINE_COMMENT = /\/\/(?:(?!%>).)*/.source
const WHERE_A_VALUE_BEGINS = /(?<=(?:[(,=:!&|?[;{]|=>|\breturn)\s{0,8})/.source
const REGEX = WHERE_A_VALUE_BEGINS + /\/(?![*/])(?:\\.|\[(?:\\.|[^\\\]\n])*\]|(?!%>)[^\\/[\n])+\//.source
const IN_TAG = new RegExp(`%>|${STRING}|${BLOCK_COMMENT}|(${LINE_COMMENT}|${REGEX})`, 'g')

export function tokenize (source: string, firstLine: number): Token[] {
  const texts: Token[] = []
  const tags: Token[] = []
  let index = 0
  let line = firstLine

  function advance (to: number): string {
    const passed = source.slice(index, to)
    line += passed.split('\n').length - 1
    index = to
    return passed
  }

  for (const parsed of parse(source, firstLine)) {
    if (typeof parsed === 'string') continue
    OPENING.lastIndex = index
    const opening = OPENING.exec(source) as RegExpExecArray
    texts.push({ kind: 'text', line, content: advance(opening.index) })

    advance(OPENING.lastIndex)
    const kind = KINDS[parsed.t as keyof typeof KINDS]
    const tag: Token = { kind, line, content: advance(index + parsed.val.length), trimsBefore: opening[1] }
    CLOSING.lastIndex = index
    tag.trimsAfter = CLOSING.exec(source)?.[1]
    tag.runsIntoNextTag = tag.content.includes('<%') && tag.content.replace(IN_TAG, '').includes('<%')
    tags.push(tag)
    advance(CLOSING.lastIndex)
  }
  texts.push({ kind: 'text', line, content: source.slice(index) })

  trimTexts(texts, tags)
  return texts.flatMap((text, i) => [text, tags[i]]).filter((token) => token !== undefined && token.content !== '')
}

function parse (source: string, firstLine: number): ReturnType<Eta['parse']> {
  try {
    return eta.parse(maskQuotes(source))
  } catch (cause) {
    // Eta's error has no fields: the line is only in its message.
    const [, problem = 'invalid tag', line = '1'] = /^(.*) at line (\d+)/.exec((cause as Error).message) ?? []
    if (problem !== 'unclosed string') throw new SourceFault(problem, Number(line) + firstLine - 1, { cause })

    // Past a missing `%>`, a quote in the text opens a string.
    const unclosed = lineOfUnclosedTag(source)
    if (unclosed <= Number(line)) throw new SourceFault(TAG_NOT_CLOSED, unclosed + firstLine - 1, { cause })
    const message = `${problem}. A lone quote or apostrophe in a tag opens a string`
    throw new SourceFault(message, Number(line) + firstLine - 1, { cause })
  }
}

/** Of the first tag that has no `%>` before the next one opens, or else `Infinity`. */
function lineOfUnclosedTag (source: string): number {
  const pieces = source.split('<%')
  const unclosed = pieces.findIndex((piece, i) => i > 0 && !piece.includes('%>'))
  return unclosed === -1 ? Infinity : pieces.slice(0, unclosed).join('').split('\n').length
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

// Splits a source into text and tags. Eta finds the tags. Its tokens carry neither
// positions nor trim marks, so each is then matched back to the source.
import { Eta } from 'eta'
import { SourceFault } from './faults.js'

export interface Token {
  kind: 'text' | 'code' | 'value' | 'raw'
  content: string
  line: number
  /** The `-` or `_` that opens a tag. */
  trimsBefore?: string
}

interface Tag extends Token {
  trimsAfter: string | undefined
}

const eta = new Eta({ autoTrim: false })

const KINDS = { e: 'code', i: 'value', r: 'raw' } as const
const OPENING = /<%([-_])?\s*[=~]?\s*/g
const CLOSING = /\s*([-_])?%>/y
const STRING = /'(?:\\[^]|[^\\'\n])*'|"(?:\\[^]|[^\\"\n])*"|`(?:\\[^]|[^\\`])*`|\/\*[^]*?\*\//.source
const COMMENT_OR_REGEX = /\/\/(?:(?!%>).)*|(?<=(?:[(,=:!&|?[;{]|=>|\breturn)\s{0,8})\/(?![*/])(?:\\.|\[(?:\\.|[^\\\]\n])*\]|(?!%>)[^\\/[\n])+\//.source
const IN_TAG = new RegExp(`%>|${STRING}|(${COMMENT_OR_REGEX})`, 'g')

export function tokenize (source: string, firstLine: number): Token[] {
  const texts: Token[] = []
  const tags: Tag[] = []
  let index = 0
  let line = firstLine
  const advance = (to: number): string => {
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
    const token = { kind: KINDS[parsed.t as keyof typeof KINDS], line, content: advance(index + parsed.val.length) }
    CLOSING.lastIndex = index
    tags.push({ ...token, trimsBefore: opening[1], trimsAfter: CLOSING.exec(source)?.[1] })
    advance(CLOSING.lastIndex)
  }
  texts.push({ kind: 'text', line, content: source.slice(index) })

  trim(texts, tags)
  return texts.flatMap((text, i) => [text, tags[i]]).filter((token) => token !== undefined && token.content !== '')
}

function parse (source: string, firstLine: number): ReturnType<Eta['parse']> {
  try {
    return eta.parse(maskQuotes(source))
  } catch (cause) {
    const [, problem = 'invalid tag', line = '1'] = /^(.*) at line (\d+)/.exec((cause as Error).message) ?? []
    const hint = problem === 'unclosed string' ? '. A lone quote or apostrophe in a tag opens a string' : ''
    throw new SourceFault(problem + hint, Number(line) + firstLine - 1, { cause })
  }
}

// Eta would take the apostrophe in `// the buyer's id` or `/'/g` for a string, and read on past the tag's end.
// It also knows only some of the escapes in a string.
function maskQuotes (source: string): string {
  let masked = ''
  let copied = 0
  for (let start = source.indexOf('<%'); start !== -1; start = source.indexOf('<%', IN_TAG.lastIndex)) {
    IN_TAG.lastIndex = start + 2
    let match
    while ((match = IN_TAG.exec(source)) !== null && match[0] !== '%>') {
      masked += source.slice(copied, match.index) + (match[1]?.replace(/['"`*]/g, 'x') ?? match[0].replace(/\\[^*\n]/g, 'xx').replace(/\\(?=\*)/g, 'x'))
      copied = IN_TAG.lastIndex
    }
    if (match === null) break
  }
  return masked + source.slice(copied)
}

/** Tag `i` stands between texts `i` and `i + 1`. */
function trim (texts: Token[], tags: Tag[]): void {
  const original = texts.map((text) => text.content)
  const starts = original.map(() => 0)
  const ends = original.map((text) => text.length)

  // A line that holds only code tags vanishes.
  for (let first = 0, last = 0; first < tags.length; first = ++last) {
    while (last + 1 < tags.length && !original[last + 1].includes('\n')) last++
    const lineStart = original[first].lastIndexOf('\n') + 1
    const lineEnd = original[last + 1].indexOf('\n') + 1 || original[last + 1].length
    const around = [original[first].slice(lineStart), ...original.slice(first + 1, last + 1), original[last + 1].slice(0, lineEnd)]
    if (tags.slice(first, last + 1).some((tag) => tag.kind !== 'code') || /[^ \t\n]/.test(around.join(''))) continue
    ends[first] = lineStart
    ends.fill(0, first + 1, last + 1)
    starts[last + 1] = lineEnd
  }

  tags.forEach(({ trimsBefore, trimsAfter }, i) => {
    const [before, after] = [original[i], original[i + 1]]
    if (trimsBefore === '_') ends[i] = before.trimEnd().length
    else if (trimsBefore === '-' && before.endsWith('\n')) ends[i] = Math.min(ends[i], before.length - 1)
    if (trimsAfter === '_') starts[i + 1] = after.length - after.trimStart().length
    else if (trimsAfter === '-' && after.startsWith('\n')) starts[i + 1] = 1
  })

  // No text can stand inside a statement.
  for (let i = 1; i < tags.length; i++) {
    if (original[i].trim() === '' && continuesStatement(tags[i - 1], tags[i], tags)) ends[i] = 0
  }

  texts.forEach((text, i) => {
    text.line += original[i].slice(0, starts[i]).split('\n').length - 1
    text.content = original[i].slice(starts[i], ends[i])
  })
}

function continuesStatement (before: Tag, after: Tag, tags: readonly Tag[]): boolean {
  if (before.kind !== 'code' || after.kind !== 'code') return false
  if (/^(?:case\b|default\s*:)/.test(after.content)) return /\)\s*\{$/.test(before.content)
  if (/^while\s*\([^{]*\);?$/.test(after.content)) return before.content.endsWith('}') && tags.some(({ content }) => /\bdo\s*\{/.test(content))
  return /^(?:else|catch|finally)(?![\w$])/.test(after.content)
}

// Which of the white space around tags is left out of the output.

interface Piece {
  kind: string
  content: string
  start: number
  trimsBefore?: string
  trimsAfter?: string
}

/** The part of a text that stays. */
interface Kept {
  text: string
  start: number
  end: number
}

/** Trims `texts` in place. Tag `i` stands between texts `i` and `i + 1`. */
export function trimTexts (texts: Piece[], tags: readonly Piece[]): void {
  const kept = texts.map(({ content }): Kept => ({ text: content, start: 0, end: content.length }))
  dropLinesOfCode(kept, tags)
  tags.forEach((tag, i) => applyTrimMarks(tag, kept[i], kept[i + 1]))

  // No text can stand inside a statement.
  for (let i = 1; i < tags.length; i++) {
    if (kept[i].text.trim() === '' && continuesStatement(tags[i - 1], tags[i], tags)) kept[i].end = 0
  }

  kept.forEach(({ text, start, end }, i) => {
    texts[i].start += start
    texts[i].content = text.slice(start, end)
  })
}

/** A line that holds only code tags vanishes. */
function dropLinesOfCode (kept: Kept[], tags: readonly Piece[]): void {
  for (let first = 0, last = 0; first < tags.length; first = ++last) {
    while (last + 1 < tags.length && !kept[last + 1].text.includes('\n')) last++
    if (tags.slice(first, last + 1).some((tag) => tag.kind !== 'code')) continue

    const before = kept[first]
    const between = kept.slice(first + 1, last + 1)
    const after = kept[last + 1]
    const lineStart = before.text.lastIndexOf('\n') + 1
    const lineEnd = after.text.indexOf('\n') + 1 || after.text.length
    const restOfLine = [before.text.slice(lineStart), ...between.map(({ text }) => text), after.text.slice(0, lineEnd)]
    if (/[^ \t\n]/.test(restOfLine.join(''))) continue

    before.end = lineStart
    for (const blank of between) blank.end = 0
    after.start = lineEnd
  }
}

function applyTrimMarks ({ trimsBefore, trimsAfter }: Piece, before: Kept, after: Kept): void {
  if (trimsBefore === '_') before.end = before.text.trimEnd().length
  if (trimsBefore === '-' && before.text.endsWith('\n')) before.end = Math.min(before.end, before.text.length - 1)
  if (trimsAfter === '_') after.start = after.text.length - after.text.trimStart().length
  if (trimsAfter === '-' && after.text.startsWith('\n')) after.start = 1
}

/** This reads the tags as text, because the code cannot be parsed until the text between them is gone. */
function continuesStatement (before: Piece, after: Piece, tags: readonly Piece[]): boolean {
  if (before.kind !== 'code' || after.kind !== 'code') return false

  const isCase = /^(?:case\b|default\s*:)/.test(after.content)
  if (isCase) return /\)\s*\{$/.test(before.content)

  const isBareWhile = /^while\s*\([^{]*\);?$/.test(after.content)
  if (isBareWhile) return before.content.endsWith('}') && tags.some(({ content }) => /\bdo\s*\{/.test(content))

  return /^(?:else|catch|finally)(?![\w$])/.test(after.content)
}

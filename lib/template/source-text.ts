/** A stretch of a template's source. Lines and columns count from 1, and `endColumn` is that of the next character. */
export interface Range {
  line: number
  column: number
  endLine: number
  endColumn: number
}

/** A template's source, with LF for every line ending and no byte-order mark. Every offset is one into this text. */
export class SourceText {
  readonly text: string
  readonly #lineStarts = [0]

  constructor (source: string) {
    const text = source.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n')
    for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) this.#lineStarts.push(at + 1)
    this.text = text
  }

  startOfLine (line: number): number {
    return this.#lineStarts[line - 1] ?? this.text.length
  }

  lineAt (offset: number): number {
    return lastAtOrBefore(this.#lineStarts, offset) + 1
  }

  range (start: number, end = start): Range {
    const line = this.lineAt(start)
    const endLine = this.lineAt(end)
    return { line, column: start - this.startOfLine(line) + 1, endLine, endColumn: end - this.startOfLine(endLine) + 1 }
  }

  rangeOfLine (line: number): Range {
    const start = this.startOfLine(line)
    const text = this.text.slice(start, this.startOfLine(line + 1))
    return this.range(start, start + text.trimEnd().length)
  }
}

/** The index of the last of these rising offsets that is not past `offset`, or else 0. */
export function lastAtOrBefore (offsets: ArrayLike<number>, offset: number): number {
  let low = 0
  let high = offsets.length - 1
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (offsets[middle] <= offset) low = middle
    else high = middle - 1
  }
  return low
}

// One version of an open file. The protocol counts from 0, and the findings from 1. Both count UTF-16 units.
import { fileURLToPath } from 'node:url'
import type * as lsp from 'vscode-languageserver/node'
import { SourceText, type Range } from '../../template/source-text.js'

export class Document {
  readonly path: string
  readonly source: SourceText
  /** The editor counts a byte-order mark on the first line, and `source` has none. */
  readonly #markLength: number

  constructor (readonly uri: string, text: string, readonly version: number) {
    this.path = fileURLToPath(uri)
    this.source = new SourceText(text)
    this.#markLength = text.startsWith('\ufeff') ? 1 : 0
  }

  /** The offset in `source`. */
  offsetAt ({ line, character }: lsp.Position): number {
    const { source } = this
    const start = source.startOfLine(line + 1)
    const end = source.text.indexOf('\n', start)
    const offset = start + Math.max(character - (line === 0 ? this.#markLength : 0), 0)
    return Math.min(offset, end === -1 ? source.text.length : end)
  }

  /** The offsets of a finding's range. */
  offsetsOf ({ line, column, endLine, endColumn }: Range): [start: number, end: number] {
    return [this.source.startOfLine(line) + column - 1, this.source.startOfLine(endLine) + endColumn - 1]
  }

  toRange ({ line, column, endLine, endColumn }: Range): lsp.Range {
    return { start: this.#toPosition(line, column), end: this.#toPosition(endLine, endColumn) }
  }

  rangeAt (start: number, end = start): lsp.Range {
    return this.toRange(this.source.range(start, end))
  }

  #toPosition (line: number, column: number): lsp.Position {
    return { line: line - 1, character: column - 1 + (line === 1 ? this.#markLength : 0) }
  }
}

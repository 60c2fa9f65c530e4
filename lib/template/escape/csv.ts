// RFC 4180. Whether a cell needs quotes is known only at its end (`<%= first %> <%= last %>`),
// so this writer holds the open cell back instead of following contexts.
import type { Literal } from './literal.js'
import { plainStart } from './plain.js'
import { toText } from './value-text.js'
import { outputTooLarge, Writer, type Snippet } from './writer.js'

// Spreadsheets in some locales split at semicolons and tabs too.
const NEEDS_QUOTES = /[",;\t\r\n]/
const FORMULA = /^(?:[\t\r]|\s*[=+\-@])/
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i

/** What ends a cell, by how the template has quoted it. */
const SEPARATORS = { none: ',\n\r', open: '', closed: ',\n\r;\t' }

export class CsvWriter extends Writer {
  /** The open cell's content, without quoting. */
  #cell = ''
  /** How the template has quoted the open cell so far. */
  #quotes: keyof typeof SEPARATORS = 'none'
  #needsQuotes = false
  #atCellStart = true

  constructor (maxBytes: number) {
    super('csv', plainStart, maxBytes)
  }

  override literal (literal: Literal): void {
    this.raw(literal.text)
  }

  protected override write (value: unknown): void {
    if (!Array.isArray(value) || this.#quotes === 'open') return this.#addValue(value)
    value.forEach((item, i) => {
      if (i > 0) this.#endCell(',')
      this.#addValue(item)
    })
  }

  override raw (text: string): void {
    for (const char of text) {
      if (char === '"' && this.#quotes === 'open') {
        this.#quotes = 'closed'
      } else if (char === '"' && (this.#quotes === 'closed' || this.#atCellStart)) {
        if (this.#quotes === 'closed') this.#cell += '"'
        else this.#endCell('')
        this.#quotes = 'open'
      } else if (SEPARATORS[this.#quotes].includes(char)) {
        this.#endCell(char)
      } else {
        this.#add(char)
        this.#atCellStart = char === ';' || char === '\t' || (this.#atCellStart && char === ' ')
      }
    }
  }

  override paste ({ format, text }: Snippet): void {
    if (format === 'csv' && this.#quotes !== 'open') this.raw(text)
    else this.value(text)
  }

  override finish (): string {
    this.#endCell('')
    return super.finish()
  }

  #addValue (value: unknown): void {
    const text = toText(value)
    const isFormula = this.#atCellStart && FORMULA.test(text) && !NEGATIVE_NUMBER.test(text)
    this.#add(isFormula ? `'${text}` : text)
    this.#needsQuotes ||= NEEDS_QUOTES.test(text)
    this.#atCellStart &&= text.trim() === ''
  }

  #add (text: string): void {
    if ((this.#cell += text).length > this.maxBytes) throw outputTooLarge(this.maxBytes)
  }

  #endCell (separator: string): void {
    const isQuoted = this.#needsQuotes || this.#quotes !== 'none'
    this.append((isQuoted ? `"${this.#cell.replaceAll('"', '""')}"` : this.#cell) + separator)
    this.#cell = ''
    this.#quotes = 'none'
    this.#needsQuotes = false
    this.#atCellStart = true
  }
}

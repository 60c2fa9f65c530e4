import { locate } from '../template/faults.js'
import type { Template } from '../template/template.js'
import type { MalformedXml } from '../data/xml/syntax.js'
import { checkXml } from '../data/xml/well-formed.js'
import type { SourceLine } from '../template/escape/literal.js'
import { invalidOutput } from './render-errors.js'

/** No Content and Reset Content. */
export function hasNoContent (status: number | undefined): boolean {
  return status === 204 || status === 205
}

/** Whether the output is empty under a status that needs no body. */
export function isRightlyEmpty (text: string, status = 200): boolean {
  const isRedirect = status >= 300 && status < 400
  return (hasNoContent(status) || isRedirect) && text.trim() === ''
}

export function assertJson (text: string, template: Template, originOf?: (offset: number) => SourceLine): void {
  try {
    JSON.parse(text)
  } catch (cause) {
    // V8 gives the position only in its message. It also quotes the text there, which may be template source.
    const { message } = cause as SyntaxError
    const position = Number(/position (\d+)/.exec(message)?.[1] ?? firstFault(text))
    const problem = message.replace(/,? (?:\.\.\.)?".*| in JSON at .*| at position .*/s, '')
    const origin = originOf?.(position)
    const from = origin === undefined ? '' : `, from ${describe(origin, template)}`
    const error = invalidOutput(template, `is not valid JSON at position ${position}: ${problem}${from}`, cause)
    Object.assign(error, { position })
    throw origin === undefined ? error : locate(error, origin.template, { line: origin.line })
  }
}

function describe ({ line, template }: SourceLine, rendered: Template): string {
  return template.name === rendered.name ? `line ${line}` : `line ${line} of "${template.name}"`
}

/** The last line that has text. An output that ends too early is blamed on it. */
export function endOf (template: Template): SourceLine {
  return { template, line: template.source.trimEnd().split(/\r\n?|\n/).length }
}

export function assertXml (text: string, template: Template): void {
  try {
    checkXml(text, Infinity)
  } catch (cause) {
    const { line, column, problem } = cause as MalformedXml
    throw invalidOutput(template, `is not well-formed XML at its line ${line}, column ${column}: ${problem}`, cause)
  }
}

/** V8 names no position for an unexpected token. It is where a prefix first fails for more than ending early. */
function firstFault (text: string): number {
  let [low, high] = [0, text.length]
  while (low < high) {
    const middle = (low + high) >> 1
    try {
      JSON.parse(text.slice(0, middle + 1))
      low = middle + 1
    } catch (error) {
      if ((error as Error).message.startsWith('Unexpected token')) high = middle
      else low = middle + 1
    }
  }
  return low
}

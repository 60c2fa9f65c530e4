import type { Template } from '../compiler/template.js'
import { invalidOutput } from './render-errors.js'

/** No Content, Reset Content and redirects need no body. */
export function isRightlyEmpty (text: string, status = 200): boolean {
  return (status === 204 || status === 205 || (status >= 300 && status < 400)) && text.trim() === ''
}

export function assertJson (text: string, template: Template): void {
  try {
    JSON.parse(text)
  } catch (cause) {
    // V8 quotes the text around some faults, and that may be template source.
    const { message } = cause as SyntaxError
    const position = Number(/position (\d+)/.exec(message)?.[1] ?? firstFault(text))
    const problem = message.replace(/,? (?:\.\.\.)?".*| in JSON at .*| at position .*/s, '')
    throw Object.assign(invalidOutput(template, `is not valid JSON at position ${position}: ${problem}`, cause), { position })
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

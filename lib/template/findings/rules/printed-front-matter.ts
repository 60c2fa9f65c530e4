// Front matter that is not read as such, and so is printed: `status:201`, a closing `--`, a blank first line.
import type { Analysis } from '../../analysis/analysis.js'
import type { Rule } from '../rule.js'

const MAX_LINES = 100
const IF_OUTPUT = 'If it is meant to be printed, put an empty front matter above it: two lines of "---"'

const LEAVES_NOTHING = /^\s*(?:<%[^=~].*%>\s*)?$/
const FENCE = /^\s*-{2,}\s*$/
const RIGHT_FENCE = /^---[ \t]*$/
const KEY = /^[a-z_][\w-]* *:(?!\/\/)/i
const KEY_WITH_EFFECT = /^(?:status\W+\d{3}\b|route\W+[A-Z]+ \/|type\W+[a-z]+\/[a-z]|format: ?[a-z]+$|expects:)/
const YAML_LINE = /^(?:\s|#|- |[\w"'.-]+:(?:\s|$)|<%|$)/

export const printedFrontMatter: Rule = {
  name: 'printed-front-matter',
  severity: 'warning',
  find (analysis) {
    const { source } = analysis.program
    if (analysis.template.firstLine > 1 || !source.text.includes('--')) return []

    const lines = source.text.split('\n', MAX_LINES)
    const first = lines.findIndex((line) => !LEAVES_NOTHING.test(line))
    const block = blockOf(lines.slice(Math.max(first, 0)))
    if (!isMeantAsFrontMatter(block, analysis)) return []
    const message = `this front matter has no effect, and is printed as text: ${problemOf(block, first)}`
    return [{ range: source.rangeOfLine(first + 1), message }]
  }
}

interface Block {
  opening: string | undefined
  content: string[]
  closing: string | undefined
  rest: string[]
}

function blockOf (lines: string[]): Block {
  const opening = FENCE.test(lines[0]) ? lines[0] : undefined
  const inner = opening === undefined ? lines : lines.slice(1)
  const fence = inner.findIndex((line) => FENCE.test(line))
  if (fence === -1) return { opening, content: inner.slice(0, 1), closing: undefined, rest: inner.slice(1) }
  return { opening, content: inner.slice(0, fence), closing: inner[fence], rest: inner.slice(fence + 1) }
}

/** The same lines can be Markdown's rules, the front matter of a Markdown output, or a YAML stream. */
function isMeantAsFrontMatter ({ opening, content, closing, rest }: Block, { template, format }: Analysis): boolean {
  if (opening === undefined && (closing === undefined || !content.every((line) => YAML_LINE.test(line)))) return false
  const hasBody = rest.some((line) => line.trim() !== '')
  const isYaml = (line: string): boolean => YAML_LINE.test(line) || FENCE.test(line)
  const goesOnAsYaml = [...content, ...rest].every(isYaml) && rest.some((line) => KEY.test(line))
  if (/\.ya?ml$/i.test(template.name) || (goesOnAsYaml && format === 'txt')) return false

  if (content.some((line) => KEY_WITH_EFFECT.test(line))) return true
  const isFenced = opening !== undefined && closing !== undefined
  return isFenced && hasBody && format !== 'md' && KEY.test(content[0] ?? '')
}

function problemOf ({ opening = '', content, closing = '' }: Block, linesBefore: number): string {
  if (linesBefore > 0) return 'it must begin on the first line'
  if (!RIGHT_FENCE.test(opening)) return 'it must open with a line of "---"'
  if (!RIGHT_FENCE.test(closing)) return 'it must close with a line of "---"'
  if (content.some((line) => line.includes('<%'))) return `it cannot hold a tag. ${IF_OUTPUT}`
  return 'each key needs a colon and a space after it'
}

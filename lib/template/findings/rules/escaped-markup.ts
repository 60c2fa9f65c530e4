// Markup that is printed as a value, so that the reader sees its tags: `<%= it.body %>` in a layout.
import type { AnyNode } from 'acorn'
import { calleeOf } from '../../parse/ast.js'
import type { Code } from '../../analysis/analysis.js'
import { includesOf } from '../../analysis/includes.js'
import { isLayout } from '../layouts.js'
import type { StoreRule } from '../rule.js'
import { summaryOf } from '../../analysis/summary.js'

interface Escaped {
  line: number
  /** What the tag prints. */
  subject: string
  isBody?: boolean
  target?: string
}

/** In these, an author may well show markup as text. */
const SHOWS_SOURCE = /^<(?:pre|code|samp|textarea|script|style)\b/i

export const escapedMarkup: StoreRule<Escaped> = {
  name: 'escaped-markup',
  severity: 'warning',
  find (code) {
    if (code.format !== 'html' && code.format !== 'xml') return []
    const partials = includesOf(code, ['include', 'includeAsync'])
    const targets = new Map<AnyNode, string>(partials.map(({ call, target }) => [call, target]))

    return code.nodes('AssignmentExpression').flatMap((node) => {
      const write = code.program.writeOf(node)
      if (write?.kind !== 'value') return []
      const value = node.right.type === 'AwaitExpression' ? node.right.argument : node.right
      const markup = markupOf(value, code, targets.get(value))
      return markup !== undefined && standsBetweenTags(write.literal, code) ? { line: write.line, ...markup } : []
    })
  },
  confirm ({ subject, isBody, target }, store, template) {
    // In a page, `it.body` may be any text of the caller's.
    const printsBlocks = summaryOf(template).printedBlocks.known.length > 0
    if (isBody === true && !printsBlocks && !isLayout(template, store)) return undefined
    // A partial of another format is rightly escaped.
    if (target !== undefined && !store.find(target).some(({ format = 'html' }) => format === 'html')) return undefined
    return `${subject} is markup, and <%= %> escapes it. Write <%~ %>`
  }
}

function markupOf (value: AnyNode, code: Code, target: string | undefined): Omit<Escaped, 'line'> | undefined {
  if (code.pathOf(value) === 'it.body') return { subject: '"it.body" in a layout', isBody: true }
  if (value.type !== 'CallExpression' || code.builtIn(value.callee) === undefined) return undefined

  const helper = calleeOf(value)
  const subject = `the result of "${helper}"`
  if (helper === 'block' || helper === 'blockAsync') return { subject }
  // A service may want a whole XML document as the text of an element, so an include in XML can be right.
  if (code.format === 'xml') return helper === 'xpathAll' ? { subject } : undefined
  return target === undefined ? undefined : { subject, target }
}

/** Whether the text before the literal `next` ends between tags, and not in an element that shows source. */
function standsBetweenTags (next: number, { program }: Code): boolean {
  let lastTag = ''
  for (let i = next - 1; i >= 0 && !lastTag.startsWith('<'); i--) {
    const { text } = program.literals[i]
    lastTag = text.slice(Math.max(text.lastIndexOf('<'), 0)) + lastTag
  }
  return !lastTag.startsWith('<') || (lastTag.includes('>') && !SHOWS_SOURCE.test(lastTag))
}

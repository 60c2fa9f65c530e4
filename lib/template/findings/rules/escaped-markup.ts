// Markup that is printed as a value, so that the reader sees its tags: `<%= it.body %>` in a layout.
import type { AnyNode } from 'acorn'
import type { Analysis } from '../../analysis/analysis.js'
import { hasRole } from '../../analysis/calls.js'
import { requiredIncludesOf } from '../../analysis/includes.js'
import { pathOf } from '../../analysis/paths.js'
import { awaitedBy } from '../../parse/ast.js'
import { isLayout } from '../layouts.js'
import type { StoreRule } from '../rule.js'
import { summaryOf } from '../store-view.js'

interface Escaped {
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
  find (analysis) {
    if (analysis.format !== 'html' && analysis.format !== 'xml') return []
    const partials = requiredIncludesOf(analysis).filter(({ isLayout }) => !isLayout)
    const targets = new Map<AnyNode, string>(partials.map(({ node, target }) => [node, target]))

    return analysis.nodes('AssignmentExpression').flatMap((node) => {
      const write = analysis.program.writeOf(node)
      if (write?.kind !== 'value') return []
      const value = awaitedBy(node.right)
      const markup = markupOf(value, analysis, targets.get(value))
      if (markup === undefined || !standsBetweenTags(write.literal, analysis)) return []
      return { range: analysis.rangeOf(value), ...markup }
    })
  },
  confirm ({ subject, isBody, target }, store, template) {
    // In a page, `it.body` may be any text of the caller's.
    const printsBlocks = summaryOf(template).printedBlocks.known.length > 0
    if (isBody === true && !printsBlocks && !isLayout(template, store)) return undefined
    // A partial of another format is rightly escaped.
    if (target !== undefined && !store.find(target).some(({ format = 'html' }) => format === 'html')) return undefined
    return { message: `${subject} is markup, and <%= %> escapes it. Write <%~ %>` }
  }
}

function markupOf (value: AnyNode, analysis: Analysis, target: string | undefined): Escaped | undefined {
  if (pathOf(value, analysis) === 'it.body') return { subject: '"it.body" in a layout', isBody: true }
  const callee = analysis.calleeOf(value)
  if (callee === undefined) return undefined

  const subject = `the result of "${callee.name}"`
  if (hasRole(callee, 'block name') && callee.gives === 'snippet') return { subject }
  // A service may want a whole XML document as the text of an element, so an include in XML can be right.
  if (analysis.format === 'xml') return callee.gives === 'matches' ? { subject } : undefined
  return target === undefined ? undefined : { subject, target }
}

/** Whether the text before the literal `next` ends between tags, and not in an element that shows source. */
function standsBetweenTags (next: number, { program }: Analysis): boolean {
  let lastTag = ''
  for (let i = next - 1; i >= 0 && !lastTag.startsWith('<'); i--) {
    const { text } = program.literals[i]
    lastTag = text.slice(Math.max(text.lastIndexOf('<'), 0)) + lastTag
  }
  return !lastTag.startsWith('<') || (lastTag.includes('>') && !SHOWS_SOURCE.test(lastTag))
}

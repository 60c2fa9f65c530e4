// An XML prefix that nothing declares: `<s:Envelope xmlns:soap="…">`.
import type { Analysis } from '../../analysis/analysis.js'
import type { Range } from '../../source-text.js'
import { mayBeLayout } from '../layouts.js'
import { matchesInOutput, SECTION, VALUE } from '../output-text.js'
import { unlessPartial } from '../partials.js'
import type { StoreRule } from '../rule.js'
import { oncePerView } from '../store-view.js'

const START_TAG = new RegExp(`${SECTION.source}|<(?<tag>[^<>!?/][^<>]*)(?<end>>)?`, 'g')
const ATTRIBUTE_VALUE = /"[^"]*"?|'[^']*'?/g
const PREFIX = /(?<!\S)[a-z_][\w.-]*(?=:)/gi
const BOUND_EVERYWHERE = ['xml', 'xmlns']

interface StartTag {
  range (): Range
  names: string
  /** A value or code among its names may write a declaration. */
  isKnown: boolean
}

const layoutsOf = oncePerView((store) => store.templates.filter((template) => mayBeLayout(template, store)))

export const undeclaredPrefix: StoreRule<{ prefix: string }> = {
  name: 'undeclared-prefix',
  severity: 'warning',
  find (analysis) {
    if (analysis.format !== 'xml' || analysis.uses('layout', 'output').length > 0) return []
    const tags = startTagsOf(analysis)
    if (!tags.every(({ isKnown }) => isKnown)) return []

    const uses = tags.flatMap(({ names, range }) => (names.match(PREFIX) ?? []).map((prefix) => ({ range, prefix })))
    const firstUses = new Map(uses.toReversed().map((use) => [use.prefix, use]))
    return [...firstUses.values()]
      .filter(({ prefix }) => !declares(analysis.template.source, prefix))
      .map(({ range, prefix }) => ({ range: range(), prefix }))
  },
  confirm ({ prefix }, store, template) {
    // A call may wrap the template in any layout.
    if (layoutsOf(store).some((layout) => layout !== template && declares(layout.source, prefix))) return undefined
    return unlessPartial(`the prefix "${prefix}" needs an xmlns:${prefix}="…"`, template, store)
  }
}

function startTagsOf (analysis: Analysis): StartTag[] {
  return matchesInOutput(START_TAG, analysis).flatMap(({ match: { groups }, range }) => {
    if (groups?.tag === undefined) return []
    const names = groups.tag.replace(ATTRIBUTE_VALUE, '')
    return { range, names, isKnown: groups.end !== undefined && !names.includes(VALUE, 1) }
  })
}

/** Code may print the declaration too, so this looks at the whole source. */
function declares (source: string, prefix: string): boolean {
  return BOUND_EVERYWHERE.includes(prefix) || source.match(/(?<=xmlns:)[\w.-]+/g)?.includes(prefix) === true
}

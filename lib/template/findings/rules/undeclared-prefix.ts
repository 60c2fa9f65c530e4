// An XML prefix that nothing declares: `<s:Envelope xmlns:soap="…">`.
import type { Code } from '../../analysis/analysis.js'
import { mayBeLayout } from '../layouts.js'
import { unlessPartial } from '../partials.js'
import type { StoreRule } from '../rule.js'
import { oncePerView } from '../store-view.js'
import { matchesInOutput, SECTION, VALUE } from '../output-text.js'

const START_TAG = new RegExp(`${SECTION.source}|<(?<tag>[^<>!?/][^<>]*)(?<end>>)?`, 'g')
const ATTRIBUTE_VALUE = /"[^"]*"?|'[^']*'?/g
const PREFIX = /(?<!\S)[a-z_][\w.-]*(?=:)/gi
const BOUND_EVERYWHERE = ['xml', 'xmlns']

interface StartTag {
  line: number
  names: string
  /** A value or code among its names may write a declaration. */
  isKnown: boolean
}

const layoutsOf = oncePerView((store) => store.templates.filter((template) => mayBeLayout(template, store)))

export const undeclaredPrefix: StoreRule<{ line: number, prefix: string }> = {
  name: 'undeclared-prefix',
  severity: 'warning',
  find (code) {
    if (code.format !== 'xml' || code.uses('layout', 'output').length > 0) return []
    const tags = startTagsOf(code)
    if (!tags.every(({ isKnown }) => isKnown)) return []

    const uses = tags.flatMap(({ names, line }) => (names.match(PREFIX) ?? []).map((prefix) => ({ line, prefix })))
    const firstUses = new Map(uses.toReversed().map((use) => [use.prefix, use]))
    return [...firstUses.values()].filter(({ prefix }) => !declares(code.template.source, prefix))
  },
  confirm ({ prefix }, store, template) {
    // A call may wrap the template in any layout.
    if (layoutsOf(store).some((layout) => layout !== template && declares(layout.source, prefix))) return undefined
    return unlessPartial(`the prefix "${prefix}" needs an xmlns:${prefix}="…"`, template, store)
  }
}

function startTagsOf (code: Code): StartTag[] {
  return matchesInOutput(START_TAG, code).flatMap(({ match: { groups }, line }) => {
    if (groups?.tag === undefined) return []
    const names = groups.tag.replace(ATTRIBUTE_VALUE, '')
    return { line, names, isKnown: groups.end !== undefined && !names.includes(VALUE, 1) }
  })
}

/** Code may print the declaration too, so this looks at the whole source. */
function declares (source: string, prefix: string): boolean {
  return BOUND_EVERYWHERE.includes(prefix) || source.match(/(?<=xmlns:)[\w.-]+/g)?.includes(prefix) === true
}

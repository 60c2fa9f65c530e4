// A key of the front matter that looks as if it had an effect, and that no template reads: `delay: 500`.
import { nearest } from '../../../base/nearest.js'
import { lineOfKey } from '../../parse/front-matter.js'
import type { Template } from '../../template.js'
import { meantKey, plainKey } from '../front-matter-keys.js'
import { mayBeLayout } from '../layouts.js'
import type { StoreRule } from '../rule.js'
import { oncePerView, type StoreView } from '../store-view.js'
import { includersOf, mayName, summaryOf } from '../../analysis/summary.js'

/** The keys that other mock servers and site generators have, and what does their job here. */
const WAYS_OUT: ReadonlyArray<[keys: string[], wayOut: string]> = [
  [['delay', 'latency', 'sleep', 'wait'], 'Write <% await sleep(ms) %>'],
  [['headers', 'header', 'location', 'redirect', 'cachecontrol'], 'Write <% response.header(name, value) %>'],
  [['layout', 'layouts', 'extends'], 'Write <% layout(name) %>'],
  [['match', 'when'], 'Test the request with <% if (…) { %>'],
  [['method', 'path'], 'Write both in one key, as in route: GET /users']
]

const layoutsOf = oncePerView((store) => store.templates.filter((template) => {
  const { known, hasUnknown } = summaryOf(template).metaReads
  return (hasUnknown || known.length > 0) && mayBeLayout(template, store)
}))

export const ignoredKey: StoreRule<{ line: number, key: string, wayOut: string }> = {
  name: 'ignored-key',
  severity: 'warning',
  find: ({ template }) => Object.keys(template.meta).flatMap((key) => {
    const wayOut = wayOutFor(key, template)
    return wayOut === undefined ? [] : { line: lineOfKey(template.source, key), key, wayOut }
  }),
  confirm ({ key, wayOut }, store, template) {
    if (key === 'status' && !isOnlyIncluded(template, store)) return undefined
    const isRead = [template, ...layoutsOf(store)].some((reader) => mayName(summaryOf(reader).metaReads, key))
    return isRead ? undefined : `"${key}" in the front matter has no effect. ${wayOut}`
  }
}

function wayOutFor (key: string, { meta, format }: Template): string | undefined {
  if (key === 'status') {
    return meta.route === undefined ? 'In a partial or a layout, write <% response.status(code) %>' : undefined
  }
  if (key === 'format') return meta.format === format ? undefined : `The template's name gives it the format ${format}`
  // That one is an error, of the rule misspelt-key.
  if (meantKey(key, meta) !== undefined) return undefined

  const near = nearest(key, ['expects', 'allow'], 1)
  if (near !== undefined) return near === key ? undefined : `Did you mean "${near}"?`
  return WAYS_OUT.find(([keys]) => keys.includes(plainKey(key)))?.[1]
}

/** An includer that sets a status itself shows that the author knows, and renders this template directly too. */
function isOnlyIncluded (template: Template, store: StoreView): boolean {
  return includersOf(template, store).some((includer) => !summaryOf(includer).setsStatus)
}

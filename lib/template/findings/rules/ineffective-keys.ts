// A key of the front matter that looks as if it had an effect. Two rules name the kinds of it:
// one that nearly spells a real key, as in `stauts: 404`; and one that other tools have, as in `delay: 500`.
import { isFormat } from '../../../base/formats.js'
import { nearest } from '../../../base/nearest.js'
import { isStatus } from '../../../base/validators.js'
import { isContentType } from '../../../data/content-type.js'
import type { Analysis } from '../../analysis/analysis.js'
import { mayName } from '../../analysis/summary.js'
import { rangeOfKey } from '../../parse/front-matter.js'
import type { Template } from '../../template.js'
import { didYouMean, type Found, type Wording } from '../finding.js'
import { mayBeLayout } from '../layouts.js'
import type { Rule, StoreRule } from '../rule.js'
import { includersOf, oncePerView, summaryOf, type StoreView } from '../store-view.js'

/** The keys that take effect, and whether a value would fit each. */
const FITS: ReadonlyMap<string, (value: unknown) => boolean> = new Map([
  ['status', isStatus],
  ['type', isContentType],
  ['format', isFormat],
  ['route', (value: unknown) => /^[a-z]+\s+\//i.test(String([value].flat()[0]))]
])
const SYNONYMS = new Map([['statuscode', 'status'], ['contenttype', 'type']])

/** The keys that other mock servers and site generators have, and what does their job here. */
const WAYS_OUT: ReadonlyArray<[keys: string[], wayOut: string]> = [
  [['delay', 'latency', 'sleep', 'wait'], 'Write <% await sleep(ms) %>'],
  [['headers', 'header', 'location', 'redirect', 'cachecontrol'], 'Write <% response.header(name, value) %>'],
  [['layout', 'layouts', 'extends'], 'Write <% layout(name) %>'],
  [['match', 'when'], 'Test the request with <% if (…) { %>'],
  [['method', 'path'], 'Write both in one key, as in route: GET /users']
]

interface IneffectiveKey extends Found {
  key: string
  isMisspelt: boolean
}

export const misspeltKey: Rule = {
  name: 'misspelt-key',
  severity: 'error',
  find: (analysis) => analysis.once(findKeys).filter(({ key, isMisspelt }) => isMisspelt && !mayRead(key, analysis))
}

const layoutsOf = oncePerView((store) => store.templates.filter((template) => {
  const { known, hasUnknown } = summaryOf(template).metaReads
  return (hasUnknown || known.length > 0) && mayBeLayout(template, store)
}))

export const ignoredKey: StoreRule<IneffectiveKey> = {
  name: 'ignored-key',
  severity: 'warning',
  find: (analysis) => analysis.once(findKeys).filter(({ isMisspelt }) => !isMisspelt),
  confirm (found, store, template) {
    const { key } = found
    if (key === 'status' && !isOnlyIncluded(template, store)) return undefined
    const isRead = [template, ...layoutsOf(store)].some((reader) => mayName(summaryOf(reader).metaReads, key))
    return isRead ? undefined : found
  }
}

function findKeys ({ template }: Analysis): IneffectiveKey[] {
  return Object.keys(template.meta).flatMap((key) => {
    const problem = `"${key}" in the front matter has no effect`
    const meant = meantKey(key, template.meta)
    const wording = meant === undefined ? wayOutFor(key, problem, template) : didYouMean(problem, meant)
    if (wording === undefined) return []
    return { ...wording, range: rangeOfKey(template.source, key), key, isMisspelt: meant !== undefined }
  })
}

/** The key with an effect that `key` is a slip for. The value must fit that one, so `state: open` is no slip. */
function meantKey (key: string, meta: Template['meta']): string | undefined {
  if (FITS.has(key)) return undefined
  const meant = SYNONYMS.get(plainKey(key)) ?? nearest(key, FITS.keys(), 2)
  return meant !== undefined && !Object.hasOwn(meta, meant) && FITS.get(meant)?.(meta[key]) ? meant : undefined
}

function wayOutFor (key: string, problem: string, { meta, format }: Template): Wording | undefined {
  const near = nearest(key, ['expects', 'allow'], 1)
  if (near !== undefined) return near === key ? undefined : didYouMean(problem, near)

  let wayOut = WAYS_OUT.find(([keys]) => keys.includes(plainKey(key)))?.[1]
  if (key === 'status' && meta.route === undefined) wayOut = 'In a partial or a layout, write <% response.status(code) %>'
  if (key === 'format' && meta.format !== format) wayOut = `The template's name gives it the format ${format}`
  return wayOut === undefined ? undefined : { message: `${problem}. ${wayOut}` }
}

/** One spelling for `Content-Type`, `content_type` and `contentType`. */
function plainKey (key: string): string {
  return key.toLowerCase().replace(/[-_]/g, '')
}

/** An error stops the start, so any mention of the key beside one of `meta` counts, also in a string or in the text. */
function mayRead (key: string, { program }: Analysis): boolean {
  const mentions = (word: string): boolean => program.spans.some(({ token }) => token.content.includes(word))
  return mentions('meta') && mentions(key)
}

/** An includer that sets a status itself shows that the author knows, and renders this template directly too. */
function isOnlyIncluded (template: Template, store: StoreView): boolean {
  return includersOf(template, store).some((includer) => !summaryOf(includer).setsStatus)
}

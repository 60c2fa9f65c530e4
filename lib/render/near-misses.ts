// No check can know the names in a query, a form or the headers. A request shows them.
import type { Pairs } from '../base/dictionary.js'
import { ifValid } from '../base/errors.js'
import { nearest } from '../base/nearest.js'
import { queryOf } from '../message/url.js'
import { View } from '../message/view.js'
import { keysReadFromRequest } from '../template/analysis/key-reads.js'
import { summaryOf } from '../template/findings/store-view.js'
import { logFinding, type Finding } from '../template/findings/finding.js'
import type { Range } from '../template/source-text.js'
import type { Template } from '../template/template.js'
import type { Engine, Render } from './call-state.js'

type Source = 'query' | 'form' | 'headers'

interface Read {
  source: Source
  name: string
  template: Template
  range: Range
}

/** The fields of `request` that show each source. */
const FIELDS: Record<Source, string[]> = {
  query: ['query', 'queryAll', 'queryTree'],
  form: ['form', 'formAll', 'formTree'],
  headers: ['headers', 'headersAll']
}

const SWAPPED: Partial<Record<Source, Source>> = { query: 'form', form: 'query' }

const readsByTemplate = new WeakMap<Template, Read[]>()

/** Calls `take` before each page whose request has near misses. */
export function observeNearMisses (engine: Engine, take: (misses: Finding[], request: View) => void): void {
  engine.pageObservers ??= []
  engine.pageObservers.push((render, template) => {
    const misses = render.request === undefined ? [] : findNearMisses(render, template, render.request)
    if (misses.length > 0) take(misses, render.request as View)
  })
}

/** Logs each place once. */
export function logNearMisses (engine: Engine): void {
  const logged = new WeakSet<Range>()
  observeNearMisses(engine, (misses) => {
    for (const miss of misses.filter(({ range }) => !logged.has(range))) {
      logged.add(miss.range)
      logFinding(engine.log, miss)
    }
  })
}

function findNearMisses (render: Render, page: Template, request: View): Finding[] {
  const reads = withPartials(page, render).flatMap((template) => readsOf(template, render.engine))
  const sent: Partial<Record<Source, Set<string>>> = {}
  const namesIn = (source: Source): Set<string> => (sent[source] ??= namesOf(source, request, render.engine))
  const isRead = (source: Source, name: string): boolean => {
    return reads.some((read) => read.source === source && read.name === name)
  }

  function explain ({ source, name }: Read): string | undefined {
    if (namesIn(source).has(name)) return undefined
    const problem = `"${name}" is not in the request's ${source}`
    const other = SWAPPED[source]
    if (other !== undefined && namesIn(other).has(name)) {
      return isRead(other, name) ? undefined : `${problem}, but it is in the ${other}`
    }
    const near = nearest(name, [...namesIn(source)].filter((given) => !isRead(source, given)))
    return near && `${problem}, but ${JSON.stringify(near)} is, and the template never reads it`
  }

  return reads.flatMap((read) => {
    const message = explain(read)
    return message === undefined ? [] : { template: read.template, range: read.range, severity: 'note', message }
  })
}

function withPartials (page: Template, { catalog }: Render): Template[] {
  const reached = new Set([page])
  for (const template of reached) {
    for (const partial of summaryOf(template).includes.flatMap((name) => catalog.find(name) ?? [])) reached.add(partial)
  }
  return [...reached]
}

/** It is worked out at the first request, so that a start pays nothing for it. */
function readsOf (template: Template, { store }: Engine): Read[] {
  const known = readsByTemplate.get(template)
  if (known !== undefined) return known

  const analysis = store.cache.analyze(template)
  const reads = (Object.keys(FIELDS) as Source[]).flatMap((source) => {
    return FIELDS[source].flatMap((field) => keysReadFromRequest(field, analysis)).map(({ node, key }) => {
      const range = analysis.rangeOfName(node.type === 'CallExpression' ? node.arguments[0] : node)
      return { source, name: source === 'headers' ? key.toLowerCase() : key, template, range }
    })
  })
  readsByTemplate.set(template, reads)
  return reads
}

/** It reads past the view, which would count this as the template's own read of the body. */
function namesOf (source: Source, request: View, { config }: Engine): Set<string> {
  const message = View.messageOf(request)
  if (source === 'headers') return new Set(namesAmong(message.rawHeaders).map((name) => name.toLowerCase()))
  const fields = ifValid(() => source === 'query' ? queryOf(message.url, config) : message.body?.form.fields)
  // In a tree, `tags[0]` is read as `tags`.
  return new Set(namesAmong(fields?.pairs ?? []).flatMap((name) => [name, name.split('[', 1)[0]]))
}

function namesAmong (pairs: Pairs): string[] {
  return pairs.filter((_item, i) => i % 2 === 0)
}

// The headers of an answer: the template's own, and those that tell how its format and language were chosen.
import type { Answer } from './answer.js'
import { streamOf } from './response-draft.js'

/** The headers of an answer that is about to be sent. A Fastify reply is one. */
export interface HeaderTarget {
  getHeader (name: string): unknown
  header (name: string, value: string | string[]): unknown
}

// A cache would give old events again, and nginx would hold each back until its buffer is full.
const EVENT_HEADERS = Object.entries({ 'cache-control': 'no-cache', 'x-accel-buffering': 'no' })

export function addHeaders (target: HeaderTarget, answer: Answer): void {
  const { render } = answer
  const { response, locale, languages } = render
  if (response !== undefined) addOwnHeaders(target, answer)
  if (locale !== undefined && languages.options !== undefined) addDefault(target, 'content-language', locale.language)

  if (render.variesByFormat) addVary(target, 'Accept')
  if (render.variesByLanguage) {
    addVary(target, 'Accept-Language')
    if (languages.options?.locale !== undefined) addVary(target, languages.options.vary ?? 'Cookie')
  }
}

/** Lets the `Headers` of a Fetch response take headers as a Fastify reply does. */
export function headerTarget (headers: Headers): HeaderTarget {
  return {
    getHeader: (name) => headers.get(name) ?? undefined,
    header (name, value) {
      // A header replaces an earlier one, except that cookies add up.
      if (name !== 'set-cookie') headers.delete(name)
      for (const line of [value].flat()) headers.append(name, line)
    }
  }
}

function addOwnHeaders (target: HeaderTarget, { headers, render }: Answer): void {
  for (const [name, value] of headers) {
    if (name === 'vary') addVary(target, value)
    else target.header(name, value)
  }
  if (streamOf(render.response)?.kind !== 'events') return
  for (const [name, value] of EVENT_HEADERS) addDefault(target, name, value)
}

function addDefault (target: HeaderTarget, name: string, value: string): void {
  if (target.getHeader(name) === undefined) target.header(name, value)
}

/** Vary adds up: a cache that missed one of its fields would give one client's answer to another. */
function addVary (target: HeaderTarget, added: string | readonly string[]): void {
  const held = target.getHeader('vary')
  if (held === undefined && typeof added === 'string') {
    target.header('vary', added)
    return
  }

  const fields = fieldsOf(held ?? '')
  for (const field of fieldsOf(added)) {
    const lowerCase = field.toLowerCase()
    if (!fields.some((other) => other.toLowerCase() === lowerCase)) fields.push(field)
  }
  target.header('vary', fields.includes('*') ? '*' : fields.join(', '))
}

function fieldsOf (header: unknown): string[] {
  return String(header).split(',').map((field) => field.trim()).filter((field) => field !== '')
}

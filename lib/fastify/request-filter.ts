// The one filter of the journal and the stubs.
import { METHODS } from 'node:http'
import type { FilterValue, JournalFilter } from '../../types/index.js'
import type { Config } from '../base/config.js'
import { allValues } from '../base/dictionary.js'
import { errors, messageOf } from '../base/errors.js'
import { suggest } from '../base/nearest.js'
import { normalizeName, stemOf } from '../base/template-names.js'
import {
  checkOptions, isBoolean, isPlain, isPlainObject, isStatus, isString, validator, type Validator, type Validators
} from '../base/validators.js'
import { findHeader, listHeaders } from '../message/headers.js'
import type { Engine } from '../render/call-state.js'
import type { Route } from '../template/template.js'
import { hasAtLeast } from './has-at-least.js'
import { PathTest } from './path-test.js'
import { decodeBody, queryPairsOf, type SentRequest } from './sent-request.js'

/** Only the journal knows how a request was answered. */
export interface Subject extends SentRequest {
  /** `undefined` while it runs. */
  status?: number
  isStubbed?: boolean
}

type Key = keyof JournalFilter
type Test = (subject: Subject) => boolean

/** A filter in one spelling. Each name in the query and the headers has a list of texts. */
type Fields = Omit<JournalFilter, 'query' | 'headers'> & Partial<Record<'query' | 'headers', Record<string, string[]>>>

const isPath = validator('a path with no query, such as /users/7', (value) => {
  return typeof value === 'string' && /^\/[^?]*(?:\/:\w+\?)?$/.test(value)
})
const isScalar = (value: unknown): boolean => ['string', 'number', 'boolean', 'bigint'].includes(typeof value)
const isValue = validator('a text, a number or a boolean, or a list of them', (value) => {
  return [value].flat().every(isScalar)
})
const isJsonScalar = validator('JSON data', (value) => value === null || isScalar(value))

const isValues: Validator = (values, path) => {
  isPlain(values, path)
  for (const [name, value] of Object.entries(values as object)) isValue(value, `${path}.${name}`)
}

/** A RegExp or a test runner's matcher has no fields to compare, and would match anything. */
const isJson: Validator = (value, path) => {
  if (!Array.isArray(value) && !isPlainObject(value)) return isJsonScalar(value, path)
  for (const [key, item] of Object.entries(value)) isJson(item, `${path}.${key}`)
}

export const FILTER_VALIDATORS: Readonly<Record<Key, Validator>> = {
  method: isString,
  path: isPath,
  template: isString,
  status: validator('a status from 200 to 599, or 0', (value) => value === 0 || isStatus(value)),
  query: isValues,
  headers: isValues,
  json: isJson,
  unmatched: isBoolean,
  pending: isBoolean
}

export class RequestFilter {
  readonly fields: Fields
  /** Why it is well formed and yet looks like a mistake, such as a name that is no template's. */
  readonly doubts: string[] = []
  readonly #tests: Array<[Key, Test]>
  #path: PathTest | undefined

  constructor (given: unknown, private readonly engine: Engine, validators: Validators = FILTER_VALIDATORS) {
    const filter = typeof given === 'string' ? parseFilter(given) : given as JournalFilter
    // A RegExp or a URL has no keys, and would match everything.
    if (Object.prototype.toString.call(filter) !== '[object Object]') isPlain(filter, 'filter')
    checkOptions('filter', filter, validators)
    this.fields = normalize(filter)
    this.#tests = (Object.keys(this.fields) as Key[]).map((key) => [key, this.#testFor(key, filter)])
  }

  /** Makes a doubt an error. */
  refuseDoubts (): this {
    if (this.doubts.length > 0) throw new errors.FST_RENDER_INVALID_CONFIG(this.doubts[0])
    return this
  }

  matches (subject: Subject): boolean {
    return this.#tests.every(([, test]) => test(subject))
  }

  /** The keys that `subject` does not match. */
  mismatches (subject: Subject): Key[] {
    return this.#tests.filter(([, test]) => !test(subject)).map(([key]) => key)
  }

  /** Whether this filter asks for all that `other` does. */
  includes (other: RequestFilter): boolean {
    return hasAtLeast(this.fields, other.fields)
  }

  #testFor (key: Key, given: JournalFilter): Test {
    const { fields, engine: { config } } = this
    switch (key) {
      case 'method': return this.#methodTest(fields.method as string)
      case 'path': return this.#pathTest(fields.path as string)
      case 'template': return this.#templateTest(given.template as string)
      case 'status': return ({ status }) => status === fields.status
      case 'query': return (subject) => hasAtLeast(allValues(queryPairsOf(subject, config)), fields.query)
      case 'headers': return (subject) => hasAtLeast(headerValuesOf(subject), fields.headers)
      case 'json': return (subject) => hasAtLeast(jsonOf(subject, config), fields.json)
      case 'unmatched': return (subject) => isUnmatched(subject) === fields.unmatched
      case 'pending': return ({ status }) => (status === undefined) === fields.pending
    }
  }

  #methodTest (method: string): Test {
    if (!METHODS.includes(method)) {
      this.doubts.push(`"filter.method" is "${method}", which is no HTTP method${suggest(method, METHODS)}`)
    }
    return (subject) => subject.method === method
  }

  /** What the pattern in `path` makes of a request's path. */
  paramsOf (path: string): object | undefined {
    return this.#path?.paramsOf(path)
  }

  #pathTest (path: string): Test {
    const test = this.#path = new PathTest(path, this.engine.config)
    const { fault } = test
    if (fault !== undefined) this.doubts.push(`"filter.path" is no pattern that Fastify takes: ${messageOf(fault)}`)
    return (subject) => test.matches(subject)
  }

  /** An entry has a template's name without its format. With one, the name stands for that format's own routes. */
  #templateTest (name: string): Test {
    let routes: Route[] = []
    try {
      routes = this.engine.store.catalog.require(name).flatMap((variant) => variant.routes ?? [])
      if (routes.length === 0) throw new Error(`Template "${name}" has no route`)
    } catch (error) {
      this.doubts.push(`"filter.template" can match no request. ${messageOf(error)}`)
    }
    const paths = new Set<unknown>(routes.flatMap((route) => [route, ...route.branches].map(({ path }) => path)))
    return ({ template, route }) => template === name || (template === this.fields.template && paths.has(route))
  }
}

export function isUnmatched ({ route, isStubbed }: Subject): boolean {
  return route === undefined && isStubbed !== true
}

/** The text `POST /path`, or `/path` for any method. */
export function parseFilter (text: string): JournalFilter {
  const [, method, path] = /^(?:([\w-]+) +)?(\/.*)$/s.exec(text.trim()) ?? []
  if (path !== undefined) return { method, path }
  const problem = `a filter as text is a method and a path, as in "POST /orders", not "${text}"`
  throw new errors.FST_RENDER_INVALID_CONFIG(problem)
}

/** The cheap tests come first. */
function normalize ({ method, template, query, headers, json, ...others }: JournalFilter): Fields {
  const fields: Fields = {
    method: method?.toUpperCase() === 'ALL' ? undefined : method?.toUpperCase(),
    template: template && stemOf(normalizeName(template)),
    ...others,
    query: query && toTexts(Object.entries(query)),
    headers: headers && toTexts(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value])),
    json: structuredClone(json)
  }
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined))
}

function toTexts (entries: Array<[string, FilterValue]>): Record<string, string[]> {
  return Object.fromEntries(entries.map(([name, value]) => [name, [value].flat().map(String)]))
}

/** A header that is repeated is found by each line, and by all of them joined. */
function headerValuesOf ({ rawHeaders }: Subject): object {
  const headers = listHeaders(rawHeaders)
  for (const [name, lines = []] of Object.entries(headers)) {
    if (lines.length > 1) lines.push(findHeader(rawHeaders, name) as string)
  }
  return headers
}

function jsonOf ({ bytes, rawHeaders }: Subject, config: Config): unknown {
  return decodeBody(bytes, findHeader(rawHeaders, 'content-type'), config).json
}

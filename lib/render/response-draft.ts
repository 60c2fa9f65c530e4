import { validateHeaderName, validateHeaderValue } from 'node:http'
import { isStatus } from '../base/option-rules.js'
import { toText } from '../escape/value-text.js'

const RESERVED: Readonly<Record<string, string | undefined>> = {
  'content-type': 'escaping depends on it: set "type" in the front matter',
  'content-length': 'Fastify frames the response',
  'transfer-encoding': 'Fastify frames the response'
}

/** What a template asks of the reply. It takes effect only once the whole render has succeeded. */
export class ResponseDraft {
  statusCode: number | undefined
  readonly headers: Array<[name: string, value: string | string[]]> = []

  status (code: unknown): this {
    const status = Number(code)
    if (!isStatus(status)) throw new RangeError('response.status takes an integer from 200 to 599')
    this.statusCode = status
    return this
  }

  header (name: string, value: unknown): this {
    validateHeaderName(name)
    const key = name.toLowerCase()
    if (Object.hasOwn(RESERVED, key)) throw new TypeError(`response.header cannot set ${name}, because ${RESERVED[key]}`)
    const lines = [value].flat().map(toText)
    for (const line of lines) validateHeaderValue(name, line)
    this.headers.push([key, Array.isArray(value) ? lines : lines[0]])
    return this
  }

  /** So that `<%= response.status(201) %>` prints nothing. */
  toJSON (): undefined {}
}

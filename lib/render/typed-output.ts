// The option `as`: an output as a number, JSON, bytes or a checked value.
import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Awaitable, OutputType } from '../../types/core.js'
import { validator } from '../base/validators.js'
import { messageOf } from '../base/errors.js'
import { ByteCollector } from '../data/byte-collector.js'
import { DECIMAL } from '../data/decimal.js'
import { parseJson } from '../data/json.js'
import type { Template } from '../template/template.js'
import { assertJson } from './validate-output.js'
import { invalidOutput } from './render-errors.js'
import { StreamBody } from './stream-body.js'

const INTEGER = /^[+-]?\d+$/
const BOOLEANS = new Map(Object.entries({ 1: true, t: true, true: true, 0: false, f: false, false: false }))

/** Each gives `undefined` for a text that it cannot convert exactly. */
const SCALARS = {
  // Adding 0 turns -0 into 0.
  int: (text: string) => INTEGER.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) + 0 : undefined,
  bigint: (text: string) => INTEGER.test(text) ? BigInt(text) : undefined,
  number (text: string) {
    const number = Number(text)
    const isRounded = Math.abs(number) > Number.MAX_SAFE_INTEGER || (number === 0 && /^[^e]*[1-9]/i.test(text))
    return DECIMAL.test(text) && !isRounded ? number : undefined
  },
  boolean: (text: string) => BOOLEANS.get(text.toLowerCase())
}

const NAMES = ['string', 'buffer', 'json', ...Object.keys(SCALARS)]

export const isOutputType = validator(`one of ${NAMES.join(', ')}, or a Standard Schema`, (value) => {
  if (typeof value === 'string') return NAMES.includes(value)
  return typeof (value as StandardSchemaV1 | null)?.['~standard']?.validate === 'function'
})

export function convert (text: string, as: OutputType, template: Template, exactNumbers: boolean): unknown {
  if (as === 'string') return text
  if (as === 'buffer') return Buffer.from(text)
  if (as === 'json') return toJson(text, template, exactNumbers)
  if (typeof as !== 'string') return validate(toJson(text, template, false), as, template)

  const trimmed = text.trim()
  const value = SCALARS[as](trimmed)
  if (value !== undefined) return value
  const error = invalidOutput(template, `cannot be read as ${as}: ${whyNot(trimmed, as)}`)
  // The output itself may hold template source, so it is a field and not in the message.
  throw Object.assign(error, { output: text.slice(0, 200) })
}

/** What `response.bytes`, `stream` or `events` named, for `as: 'buffer'`. */
export function payloadBytes (body: Buffer | StreamBody, template: Template, maxBytes: number): Awaitable<Buffer> {
  return body instanceof StreamBody ? collect(body, template, maxBytes) : body
}

async function collect (body: StreamBody, template: Template, maxBytes: number): Promise<Buffer> {
  const collector = new ByteCollector(maxBytes)
  for (let chunk = await body.read(); chunk !== undefined; chunk = await body.read()) {
    if (collector.add(chunk)) continue
    body.cancel()
    throw invalidOutput(template, `is a stream larger than limits.outputBytes (${maxBytes})`)
  }
  return collector.bytes
}

function whyNot (text: string, as: keyof typeof SCALARS): string {
  if (text === '') return 'it is empty'
  return INTEGER.test(text) && as !== 'boolean' ? 'it is past 2^53, so ask for a bigint' : 'it is not one'
}

function toJson (text: string, template: Template, exactNumbers: boolean): unknown {
  try {
    return parseJson(text, Infinity, exactNumbers)
  } catch (cause) {
    assertJson(text, template)
    throw invalidOutput(template, `cannot be read as json: ${messageOf(cause)}`, cause)
  }
}

async function validate (value: unknown, schema: StandardSchemaV1, template: Template): Promise<unknown> {
  const result = await schema['~standard'].validate(value)
  if (result.issues === undefined) return result.value

  const problems = result.issues.map(({ path = [], message }) => {
    const keys = path.map((segment) => String(typeof segment === 'object' ? segment.key : segment))
    return keys.length === 0 ? message : `${keys.join('.')}: ${message}`
  })
  const error = invalidOutput(template, `does not fit the schema: ${problems.join('; ')}`)
  throw Object.assign(error, { issues: result.issues })
}

// What a stub answers with. All of it is data, and none is ever compiled.
import { validateHeaderName, validateHeaderValue } from 'node:http'
import type { FastifyReply } from 'fastify'
import type { StubAnswer } from '../../../types/index.js'
import { errors, ifValid, messageOf } from '../../base/errors.js'
import { CONTENT_TYPES } from '../../base/formats.js'
import {
  checkOptions, integerFrom, isBoolean, isMilliseconds, isObject, isPlain, isStatus, isString, validator,
  type Validator
} from '../../base/validators.js'
import { asBuffer } from '../../data/charset.js'
import { stringifyJson } from '../../data/json.js'
import type { Engine } from '../../render/call-state.js'
import { http2Problem, sendableHeaders, validHeaders } from '../../render/sendable-headers.js'
import { hasNoContent } from '../../render/validate-output.js'
import { cut } from '../reply-stream.js'
import type { BeforeSend, RenderReply } from '../reply.js'

export type RendererWith = (beforeSend: BeforeSend) => RenderReply
export type Send = (reply: FastifyReply) => void

/** Each of these decides what is sent. */
const CONTENTS = ['body', 'json', 'template', 'drop'] as const

const isHeaders: Validator = (headers, path) => {
  isPlain(headers, path)
  for (const [name, value] of Object.entries(headers as object)) {
    validator('a header that HTTP can carry', () => isHeader(name, value))(value, `${path}.${name}`)
  }
  const problem = http2Problem(validHeaders(headers as object))
  if (problem !== undefined) throw refusal(`"${path}" ${problem}`)
}

const VALIDATORS: Record<keyof StubAnswer, Validator> = {
  status: validator('a status from 200 to 599', isStatus),
  headers: isHeaders,
  body: validator('a string or bytes. For an object, use "json"', (value) => {
    return typeof value === 'string' || ArrayBuffer.isView(value)
  }),
  json: validator('a value that JSON can hold', (value) => {
    return !['function', 'symbol'].includes(typeof value) && ifValid(() => stringifyJson(value)) !== undefined
  }),
  template: isString,
  data: isObject,
  delay: isMilliseconds,
  times: integerFrom(1),
  drop: isBoolean
}

function isHeader (name: string, value: unknown): boolean {
  // The server frames the body by itself.
  return name.toLowerCase() !== 'transfer-encoding' && ifValid(() => {
    validateHeaderName(name)
    const lines = [value].flat()
    for (const line of lines) validateHeaderValue(name, String(line))
    return lines.every((line) => typeof line === 'string' || typeof line === 'number')
  }) === true
}

function refusal (problem: string): Error {
  return new errors.FST_RENDER_INVALID_CONFIG(problem)
}

export function checkAnswer (answer: StubAnswer, { store }: Engine): void {
  checkOptions('answer', answer, VALIDATORS)
  const [first, second] = givenKeys(answer, answer.drop === true ? [...CONTENTS, 'status', 'headers'] : CONTENTS)
  if (second !== undefined) throw refusal(`"answer.${first}" and "answer.${second}" cannot be used together`)

  const { template, data } = answer
  if (template === undefined && data !== undefined) throw refusal('"answer.data" needs "answer.template"')
  try {
    if (template !== undefined) store.catalog.require(template)
  } catch (error) {
    throw refusal(`"answer.template" must name a template. ${messageOf(error)}`)
  }
}

function givenKeys (answer: StubAnswer, keys: ReadonlyArray<keyof StubAnswer>): string[] {
  return keys.filter((key) => key === 'drop' ? answer.drop === true : answer[key] !== undefined)
}

/** It gives `undefined` for an answer that only delays the route's own. */
export function senderOf (answer: StubAnswer, rendererWith: RendererWith): Send | undefined {
  const { status, body, json, template, data, delay, drop } = answer
  if (delay !== undefined && givenKeys(answer, [...CONTENTS, 'status', 'headers']).length === 0) return undefined
  if (drop === true) return dropConnection

  const headers = validHeaders(answer.headers ?? {})
  const type = headers.find(([name]) => name === 'content-type')?.[1].toString()
  function setHead (reply: FastifyReply): void {
    if (status !== undefined) reply.code(status)
    const sendable = sendableHeaders(headers, reply.request.raw.httpVersionMajor === 2)
    // Fastify adds to a list of cookies in place.
    for (const [name, value] of sendable) reply.header(name, structuredClone(value))
    if (type !== undefined) reply.type(type)
  }

  if (template !== undefined) {
    const render = rendererWith(setHead)
    return (reply) => {
      // Before the render, since the type decides how a template with no format escapes.
      if (type !== undefined) reply.type(type)
      render.call(reply, template, data)
    }
  }

  const payload = json === undefined ? copyOf(body) : stringifyJson(json)
  return (reply) => {
    if (json !== undefined) reply.type(CONTENT_TYPES.json)
    setHead(reply)
    reply.send(hasNoContent(status) ? undefined : payload)
  }
}

function copyOf (body: StubAnswer['body']): string | Buffer | undefined {
  return typeof body === 'object' ? Buffer.from(asBuffer(body)) : body
}

function dropConnection (reply: FastifyReply): void {
  cut(reply.hijack().raw, new Error('A stub has dropped the connection'))
}

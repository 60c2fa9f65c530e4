import formbody from '@fastify/formbody'
import { errorCodes, type FastifyInstance, type FastifyRequest } from 'fastify'
import type { PluginConfig } from '../options.js'
import { CapturedBody } from './captured-body.js'
import type { Payload } from './stream-tap.js'
import { parseContentType, type BodyKind } from '../../data/content-type.js'
import { addValue, dictionary, type Pairs } from '../../base/dictionary.js'
import { ifValid } from '../../base/errors.js'
import { isRelated } from '../../data/multipart-content.js'
import { capture } from './hooks.js'
import { catchAllParser } from '../internals.js'
import { routeFactsOf } from './route-facts.js'

type Done = (error: Error | null, value?: unknown) => void
type Parser<Input> = (request: FastifyRequest, input: Input, done: Done) => void

// Fastify has parsers for these, so they come here only where the app has removed those.
const FASTIFY_TYPES = ['application/json', 'text/plain']

const ownParsers = new WeakSet<object>()

/**
 * Adds the parsers as the scope's one catch-all. Fastify tries that last, so any parser
 * of the app wins, whether it was added before or after this one, by string or by RegExp.
 */
export function addParsers (fastify: FastifyInstance, config: PluginConfig): void {
  const { parsers } = config
  const existing = catchAllParser(fastify)
  const appHasCatchAll = existing !== undefined && !ownParsers.has(existing as object)
  // With every parser off, one is still needed to replace that of an outer registration.
  const hasNothingToDo = existing === undefined && !Object.values(parsers).includes(true)
  if (appHasCatchAll || hasNothingToDo) return
  const readers = readersOf(fastify)

  const parse: Parser<Payload> = (request, payload, done) => {
    const { kind, mediaType } = parseContentType(request.headers['content-type'] ?? '')
    const route = routeFactsOf(request)
    const isAccepted = parsers[kind] && !FASTIFY_TYPES.includes(mediaType) && !route.evadesSchema(mediaType)
    if (!isAccepted) return done(request.is404 ? null : new errorCodes.FST_ERR_CTP_INVALID_MEDIA_TYPE())

    const body = capture(request, payload, config) ?? new CapturedBody(request, route, payload, config)
    body.content.drain(() => {
      let value
      try {
        value = readers[kind](body)
      } catch (error) {
        // Without these parsers an unknown URL gives 404 whatever its body, so it still does.
        return done(request.is404 ? null : error as Error)
      }
      body.isOwnParse = true
      body.ownValue = value
      done(null, value)
    })
  }
  ownParsers.add(parse)
  fastify.addContentTypeParser('*', parse)
}

/** How each kind of body becomes Fastify's `request.body`. */
function readersOf (fastify: FastifyInstance): Record<BodyKind, (body: CapturedBody) => unknown> {
  const { onProtoPoisoning = 'error', onConstructorPoisoning = 'error' } = fastify.initialConfig
  const parseJson = fastify.getDefaultJsonParser(onProtoPoisoning, onConstructorPoisoning) as Parser<string>
  const parseForm = formbodyParser()

  return {
    json (body) {
      if (body.content.isEmpty) return undefined
      const text = ifValid(() => body.text)
      body.parsedFromText = text !== undefined
      try {
        return parseSync(parseJson, body.request, text ?? body.content.bytes.toString())
      } catch (error) {
        throw viewErrorOf(body) ?? error
      }
    },
    form (body) {
      // The view reuses these fields, which saves a second parse. A form that does not decode fails only
      // when a template reads it, since a handler may want just the bytes. @fastify/formbody then reads what it can.
      const fields = ifValid(() => body.form.fields)
      const isWhole = fields !== undefined && fields.faults === undefined
      return isWhole ? toObject(fields.pairs) : parseSync(parseForm, body.request, body.content.bytes)
    },
    multipart: (body) => isRelated(body.type) ? body.content.bytes : toObject(body.form.fields.pairs),
    xml: readText,
    text: readText,
    other: (body) => body.content.bytes
  }
}

// Registering @fastify/formbody would claim its content type, and Fastify would
// then refuse the app's own registration. So this takes only its parser.
function formbodyParser (): Parser<Buffer> {
  let parser: unknown
  const fakeApp = { addContentTypeParser: (...args: unknown[]) => { parser = args.at(-1) } }
  formbody(fakeApp as unknown as FastifyInstance, {}, () => {})
  return parser as Parser<Buffer>
}

// A handler may want only the bytes, so text that does not decode fails when the view
// reads it. `request.body` is then lossy, as Fastify's own is for text/plain.
function readText (body: CapturedBody): string {
  return ifValid(() => body.text) ?? body.content.bytes.toString()
}

/** The view's error for this JSON body, which says more than Fastify's. */
function viewErrorOf (body: CapturedBody): unknown {
  try {
    return body.json && undefined
  } catch (error) {
    return error
  }
}

/** Runs a parser that calls back at once. */
function parseSync<Input> (parser: Parser<Input>, request: FastifyRequest, input: Input): unknown {
  let failure: Error | null = null
  let result: unknown
  parser(request, input, (error, value) => {
    failure = error
    result = value
  })
  if (failure !== null) throw failure
  return result
}

function toObject (fields: Pairs): object {
  const object = dictionary<string | string[]>()
  for (let i = 0; i < fields.length; i += 2) addValue<string>(object, fields[i], fields[i + 1])
  return object
}

import createError, { type FastifyErrorConstructor } from '@fastify/error'
import type { ErrorFields } from '../../types/core.js'

type Args = [message: string, options?: { cause: unknown }]
type Coded<Code extends string> = FastifyErrorConstructor<{ code: Code, statusCode: number } & ErrorFields, Args>

function coded<Code extends string> (code: Code, message: string, statusCode: number): Coded<Code> {
  return createError<Code, number, Args>(code, message, statusCode)
}

/**
 * The plugin's errors, by code. Fastify sends `message` to the client, so
 * in a request it holds no template source and no absolute path.
 *
 * @example
 * if (error instanceof errors.FST_RENDER_INVALID_BODY) reply.renderRequest('soap/fault')
 */
export const errors = {
  FST_RENDER_INVALID_CONFIG: coded('FST_RENDER_INVALID_CONFIG', 'Invalid configuration: %s', 500),
  FST_RENDER_NO_TEMPLATES: coded('FST_RENDER_NO_TEMPLATES', '%s', 500),
  FST_RENDER_TEMPLATE_NOT_FOUND: coded('FST_RENDER_TEMPLATE_NOT_FOUND', '%s', 500),
  FST_RENDER_COMPILE_FAILED: coded('FST_RENDER_COMPILE_FAILED', '%s', 500),
  FST_RENDER_EXECUTION_FAILED: coded('FST_RENDER_EXECUTION_FAILED', '%s', 500),
  FST_RENDER_INVALID_OUTPUT: coded('FST_RENDER_INVALID_OUTPUT', '%s', 500),
  FST_RENDER_NO_REQUEST: coded('FST_RENDER_NO_REQUEST', '%s', 500),
  FST_RENDER_CLOSED: coded('FST_RENDER_CLOSED', 'Cannot %s: the app is closed', 500),
  FST_RENDER_WATCHER_CLOSED: coded('FST_RENDER_WATCHER_CLOSED', 'Cannot watch %s: the signal is already aborted', 500),
  FST_RENDER_INVALID_BODY: coded('FST_RENDER_INVALID_BODY', '%s', 400),
  FST_RENDER_UNSUPPORTED_CHARSET: coded('FST_RENDER_UNSUPPORTED_CHARSET', 'The charset "%s" is not supported', 415),
  FST_RENDER_BODY_LIMIT: coded('FST_RENDER_BODY_LIMIT', '%s', 413),
  FST_RENDER_WRONG_BODY_TYPE: coded('FST_RENDER_WRONG_BODY_TYPE', '%s', 415),
  FST_RENDER_BAD_UPSTREAM: coded('FST_RENDER_BAD_UPSTREAM', "The upstream's response cannot be used: %s", 502),
  FST_RENDER_ABORTED: coded('FST_RENDER_ABORTED', '%s', 400)
}

/** A template has used a helper or `response` wrongly. Unlike other TypeErrors, it is never blamed on the request. */
export class Misuse extends TypeError {}

export function messageOf (error: unknown): string {
  return String((error as Partial<Error> | null | undefined)?.message ?? error)
}

/** What was thrown, as an Error with the same fields. Fastify would send anything else as a normal payload. */
export function toError (thrown: unknown): Error {
  if (thrown instanceof Error) return thrown
  return Object.assign(new Error(messageOf(thrown)), typeof thrown === 'object' ? thrown : {})
}

/** Gives `undefined` where `read` throws. */
export function ifValid<Value> (read: () => Value): Value | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}

const BODY_FAULTS = [
  errors.FST_RENDER_INVALID_BODY,
  errors.FST_RENDER_UNSUPPORTED_CHARSET,
  errors.FST_RENDER_BODY_LIMIT,
  errors.FST_RENDER_WRONG_BODY_TYPE
]

export function isBodyFault (error: unknown): boolean {
  return BODY_FAULTS.some((Fault) => error instanceof Fault)
}

/** Turns a fault in an upstream's body into a 502, since the client did not send it. Any other error is returned. */
export function blameUpstream (error: unknown): unknown {
  if (!isBodyFault(error)) return error
  return withLocationOf(error, new errors.FST_RENDER_BAD_UPSTREAM(messageOf(error), { cause: error }))
}

const LOCATION_FIELDS = [
  'template', 'line', 'column', 'endLine', 'endColumn', 'excerpt', 'excerptOffset', 'includedBy'
] as const

/** Gives `error` the template and the line of `located`, if that has them. */
export function withLocationOf (located: unknown, error: Error): Error {
  const fields = Object(located) as ErrorFields
  if (fields.template === undefined) return error
  const present = LOCATION_FIELDS.filter((name) => name in fields)
  return Object.assign(error, Object.fromEntries(present.map((name) => [name, fields[name]])))
}

/** Turns a stack overflow into a 413, since `limits.depth` can be set higher than the call stack allows. */
export function withinStack<Result> (work: () => Result, subject = 'The XML'): Result {
  try {
    return work()
  } catch (cause) {
    // V8 gives a stack overflow no class or code of its own.
    if (!(cause instanceof RangeError && cause.message.includes('call stack'))) throw cause
    throw new errors.FST_RENDER_BODY_LIMIT(`${subject} is too deep or too long for the call stack`, { cause })
  }
}

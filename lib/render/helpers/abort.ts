import { STATUS_CODES } from 'node:http'
import { errors } from '../../base/errors.js'
import { toText } from '../../template/escape/value-text.js'
import { misuse } from './usage-checks.js'

/** Ends the render with an error, so that no caller takes a refusal for an output and sends it on. */
export function abort (status: unknown, message?: unknown): never {
  const statusCode = Number(status)
  if (!Number.isInteger(statusCode) || statusCode < 400 || statusCode > 599) {
    throw misuse('abort(status, message)', 'takes a status from 400 to 599')
  }
  const text = toText(message ?? STATUS_CODES[statusCode] ?? 'Aborted')
  throw Object.assign(new errors.FST_RENDER_ABORTED(text), { statusCode })
}

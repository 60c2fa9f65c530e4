import { STATUS_CODES } from 'node:http'
import { errors } from '../../base/errors.js'
import { UNKNOWN } from '../../data/format-options.js'
import { toText } from '../../template/escape/value-text.js'
import { helpers, misuse } from './declare.js'

export const abortHelpers = helpers({
  'abort(status, [message])': {
    help: 'Ends the whole render with an error of that status.',
    gives: 'nothing',
    from: [],
    effect: 'render',
    problemOf (name, [status]) {
      return status === UNKNOWN || isErrorStatus(status) ? undefined : `${name} takes a status from 400 to 599 first`
    },
    // It throws, so that no caller takes a refusal for an output and sends it on.
    run (status, message): never {
      if (!isErrorStatus(status)) throw misuse('abort(status, message)', 'takes a status from 400 to 599')
      const statusCode = Number(status)
      const text = toText(message ?? STATUS_CODES[statusCode] ?? 'Aborted')
      throw Object.assign(new errors.FST_RENDER_ABORTED(text), { statusCode })
    }
  }
})

function isErrorStatus (status: unknown): boolean {
  const code = Number(status)
  return Number.isInteger(code) && code >= 400 && code <= 599
}

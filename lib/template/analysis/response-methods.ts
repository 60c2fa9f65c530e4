import { isStatus } from '../../base/validators.js'
import { UNKNOWN } from '../../data/format-options.js'
import { declare, type Facts } from './facts.js'

const SETS: Facts = { gives: 'part', from: [], effect: 'render' }
const SENDS: Facts = { ...SETS, effect: 'payload' }

export const RESPONSE_METHODS = declare<Facts & { help: string }>('response', {
  'response.status(code)': { help: 'Sets the status.', ...SETS, problemOf: problemOfStatus },
  'response.header(name, value)': { help: 'Sets a header.', ...SETS, needs: ['value'] },
  'response.attachment([filename])': { help: 'Offers the answer as a download.', ...SETS, needs: ['filename'] },
  'response.fragment([name])': { help: 'Answers with only that fragment, and no layout.', ...SETS },
  'response.bytes(bytes, type)': { help: 'Sends bytes in place of the text.', ...SENDS },
  'response.stream(source, type)': { help: 'Sends a stream in place of the text.', ...SENDS },
  'response.events(source)': { help: 'Sends server-sent events in place of the text.', ...SENDS }
})

/** Every field of `response`. The last ones are for the plugin, and a template can read them. */
export const RESPONSE_FIELDS = [
  ...[...RESPONSE_METHODS.keys()].map((name) => name.slice('response.'.length)),
  'toJSON', 'statusCode', 'headers', 'payload'
]

function problemOfStatus (name: string, [status]: readonly unknown[]): string | undefined {
  return status === UNKNOWN || isStatus(Number(status)) ? undefined : `${name} takes an integer from 200 to 599`
}

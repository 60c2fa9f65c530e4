// The wire format of server-sent events: https://html.spec.whatwg.org/multipage/server-sent-events.html
import { Misuse } from '../base/errors.js'
import { isRecord } from '../base/validators.js'
import { SafeHtml, toJsonText, toText } from '../template/escape/value-text.js'

const FIELDS = ['data', 'event', 'id', 'retry']
const LINE_BREAK = /\r\n?|\n/g

export function encodeEvent (item: unknown): string {
  if (!isRecord(item) || Object.keys(item).some((key) => !FIELDS.includes(key))) {
    throw new Misuse('an event must be an object with no fields but data, event, id and retry')
  }
  const { data, event, id, retry } = item as Record<string, unknown>

  let text = ''
  if (isSet(event)) text += `event: ${oneLine('event', event)}\n`
  if (isSet(id)) text += `id: ${oneLine('id', id)}\n`
  if (isSet(retry)) text += `retry: ${milliseconds(retry)}\n`
  if ('data' in item) text += `data: ${dataText(data).replace(LINE_BREAK, '\ndata: ')}\n`
  return `${text}\n`
}

function isSet (value: unknown): boolean {
  return value !== undefined && value !== null
}

/** The format has no escapes. A line break would begin another field, and clients ignore an id with a NUL. */
function oneLine (field: string, value: unknown): string {
  const text = toText(value)
  if (/[\r\n\0]/.test(text)) throw new Misuse(`an event's "${field}" cannot hold a line break or a NUL`)
  return text
}

function milliseconds (retry: unknown): number {
  if (Number.isSafeInteger(retry) && (retry as number) >= 0) return retry as number
  throw new Misuse('an event\'s "retry" must be a whole number of milliseconds')
}

function dataText (data: unknown): string {
  if (data === undefined) throw new Misuse('an event\'s "data" is undefined. Check its spelling, or leave it out')
  const isText = typeof data === 'string' || data instanceof SafeHtml || data instanceof Uint8Array
  return isText ? toText(data) : toJsonText(data)
}

import type { MessageView } from '../../../types/core.js'

export interface RequestField {
  /** One sentence, for the editor. */
  help: string
  /** `texts` has a text for each name. `data` may hold anything, and a `document` is a body as it was sent. */
  holds: 'text' | 'texts' | 'data' | 'document' | 'number' | 'other'
  /** Whether the client can put any text there. */
  isUntrusted?: boolean
  /** Whether reading it answers a malformed request with a 400. */
  mayRefuse?: boolean
}

const SENT = { isUntrusted: true }
const PARSED = { isUntrusted: true, mayRefuse: true }

const FIELDS: Record<keyof MessageView | 'toJSON', RequestField> = {
  status: { help: 'The status. Only a response has one.', holds: 'number' },
  original: { help: "The host's own request.", holds: 'other' },
  method: { help: 'The method, in upper case.', holds: 'text' },
  url: { help: 'The path with its query string.', holds: 'text', ...SENT },
  host: { help: 'The host that was asked, with any port.', holds: 'text', ...SENT },
  protocol: { help: 'http or https.', holds: 'text' },
  ip: { help: "The client's address.", holds: 'text' },
  params: { help: "The route's parameters.", holds: 'texts', ...SENT },
  path: { help: 'The path, still percent-encoded.', holds: 'text', ...SENT },
  headers: { help: 'Each header by its lower-case name.', holds: 'texts', ...SENT },
  headersAll: { help: 'Every line of each header.', holds: 'data', ...SENT },
  cookies: { help: 'Each cookie by its name.', holds: 'texts', ...SENT },
  query: { help: 'The first value of each name in the query.', holds: 'texts', ...PARSED },
  queryAll: { help: 'Every value of each name in the query.', holds: 'data', ...PARSED },
  queryTree: { help: 'The query, with bracketed names nested.', holds: 'data', ...PARSED },
  form: { help: 'The first value of each field of the form.', holds: 'texts', ...PARSED },
  formAll: { help: 'Every value of each field of the form.', holds: 'data', ...PARSED },
  formTree: { help: 'The form, with bracketed names nested.', holds: 'data', ...PARSED },
  files: { help: 'The files of a multipart body.', holds: 'data', ...PARSED },
  parts: { help: 'Every part of a multipart body.', holds: 'document', ...PARSED },
  bytes: { help: 'The exact body.', holds: 'document', ...SENT },
  json: { help: 'The body, if it is JSON.', holds: 'data', ...PARSED },
  xml: { help: 'The body as a tree, if it is XML.', holds: 'data', ...PARSED },
  body: { help: 'The body as text.', holds: 'document', ...PARSED },
  stream: { help: 'Gives a new stream of the body.', holds: 'other' },
  extractRequest: { help: 'Gives this view.', holds: 'other' },
  toJSON: { help: 'Gives what printing the whole request shows.', holds: 'other' }
}

/** The fields of `request`. */
export const REQUEST_FIELDS: ReadonlyMap<string, RequestField> = new Map(Object.entries(FIELDS))

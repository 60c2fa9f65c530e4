// From XML to a tree, and back.
import type { XmlElement } from '../../../types/core.js'
import type { Config } from '../../base/config.js'
import { errors, Misuse, withinStack } from '../../base/errors.js'
import { asBuffer, decodeDocument, xmlCharset } from '../../data/charset.js'
import { XmlMatch } from '../../data/xml/match.js'
import { parseXml } from '../../data/xml/parse.js'
import { helpers } from './declare.js'
import { toXml } from './to-xml.js'

const SUBJECT = 'The XML given to parseXml'

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- `check` reads the inferred type
export function xmlHelpers ({ limits, bodyLimit, strict }: Config) {
  return helpers({
    'parseXml(text)': {
      help: 'Reads XML from text or bytes into a tree like request.xml.',
      gives: 'data',
      from: ['text'],
      mayRefuse: true,
      effect: 'validation',
      run (value): XmlElement | undefined {
        const input = value instanceof XmlMatch ? value.toString() : value ?? ''
        if (typeof input !== 'string' && !(input instanceof Uint8Array)) {
          throw new Misuse("parseXml takes text or bytes: for an element's text, use xmlValue")
        }
        if (input.length > bodyLimit) {
          throw new errors.FST_RENDER_BODY_LIMIT(`${SUBJECT} is larger than bodyLimit (${bodyLimit} bytes)`)
        }
        const text = typeof input === 'string' ? input.replace(/^\ufeff/, '') : decodeXml(asBuffer(input))
        return text === '' ? undefined : withinStack(() => parseXml(text, limits.depth, bodyLimit))
      }
    },
    'toXml(tree)': {
      help: 'Writes a tree like request.xml as XML.',
      gives: 'text',
      from: ['tree'],
      encoding: 'other',
      mayRefuse: true,
      run (tree): string {
        if (strict && tree === undefined) {
          const expected = "a tree, such as request.xml or parseXml's result"
          // No Misuse, since an empty body may be the cause.
          throw new TypeError(`toXml takes ${expected}, and was given undefined`)
        }
        return toXml(tree, limits)
      }
    }
  })
}

function decodeXml (bytes: Buffer): string {
  return decodeDocument(bytes, xmlCharset(bytes), SUBJECT)
}

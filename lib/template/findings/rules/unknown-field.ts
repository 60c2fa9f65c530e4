// A field that `request` or `response` lacks: `request.jsno`.
import { nearest } from '../../../base/nearest.js'
import { REQUEST_FIELDS } from '../../analysis/request-fields.js'
import { RESPONSE_FIELDS } from '../../analysis/response-methods.js'
import { didYouMean } from '../finding.js'
import type { Rule } from '../rule.js'

const FIELDS = new Map([['request', [...REQUEST_FIELDS.keys()]], ['response', RESPONSE_FIELDS]])

/** What other frameworks call the fields, where spelling gives no hint. */
const OTHER_NAMES = new Map([
  ['request.rawBody', 'bytes'],
  ['request.text', 'body'],
  ['request.hostname', 'host'],
  ['request.originalUrl', 'url'],
  ['request.raw', 'original'],
  ['response.code', 'status'],
  ['response.setHeader', 'header']
])

export const unknownField: Rule = {
  name: 'unknown-field',
  severity: 'error',
  find (analysis) {
    const reads = analysis.fieldReads.flatMap(({ owner, field, node }) => {
      const name = analysis.knownName(owner) ?? ''
      return FIELDS.has(name) ? { name, field, node, path: `${name}.${field}` } : []
    })
    const added = new Set(reads.filter(({ node }) => analysis.isWritten(node)).map(({ path }) => path))

    return reads.flatMap(({ name, field, node, path }) => {
      const fields = FIELDS.get(name) ?? []
      if (fields.includes(field) || field in Object.prototype || added.has(path)) return []
      const meant = OTHER_NAMES.get(path) ?? nearest(field, fields)
      return { range: analysis.rangeOfName(node), ...didYouMean(`${name} has no field "${field}"`, meant) }
    })
  }
}

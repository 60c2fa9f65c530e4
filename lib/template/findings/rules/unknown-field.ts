// A field that `request` or `response` lacks: `request.jsno`.
import { suggest } from '../../../base/nearest.js'
import type { Rule } from '../rule.js'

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
  find (code) {
    const { fields } = code.scope
    const reads = code.fieldReads.flatMap(({ owner, field, node }) => {
      const name = code.freeName(owner) ?? ''
      return Object.hasOwn(fields, name) ? { name, field, node, path: `${name}.${field}` } : []
    })
    const added = new Set(reads.filter(({ node }) => code.isAssigned(node)).map(({ path }) => path))

    return reads.flatMap(({ name, field, node, path }) => {
      if (fields[name].includes(field) || field in Object.prototype || added.has(path)) return []
      const hint = OTHER_NAMES.has(path) ? `. Did you mean "${OTHER_NAMES.get(path)}"?` : suggest(field, fields[name])
      return { line: code.program.lineAt(node.end), message: `${name} has no field "${field}"${hint}` }
    })
  }
}

// A slip in a well-known header or type: `header('authorizaton')`, `request.headers['X-Id']`, `type: text/xlm`.
import type { AnyNode } from 'acorn'
import { CONTENT_TYPES } from '../../base/formats.js'
import type { Remark } from '../../compiler/faults.js'
import { lineOfKey } from '../../compiler/front-matter.js'
import { literalText } from '../../compiler/syntax.js'
import type { Code } from '../code.js'
import type { Rule } from '../rule.js'
import { isSlipFor } from '../slips.js'
import { resolvePath } from '../value-kinds.js'

const HEADERS = `
  accept accept-encoding accept-language authorization cache-control content-disposition content-encoding
  content-language content-length content-security-policy content-type cookie expires idempotency-key if-match
  if-modified-since if-none-match last-modified location origin referer retry-after set-cookie soapaction user-agent
  www-authenticate x-api-key x-forwarded-for x-request-id
`.trim().split(/\s+/)
const TYPES = [...Object.values(CONTENT_TYPES).map(mediaTypeOf), 'text/xml', 'application/soap+xml']
/** Real types that are one slip away from those above. */
const OTHER_TYPES = ['text/scss', 'text/xhtml']

export const misspeltHeader: Rule = {
  name: 'misspelt-header',
  severity: 'warning',
  find: (code) => [...inCalls(code), ...inFields(code), ...inFrontMatter(code)]
}

function inCalls (code: Code): Remark[] {
  return [...code.calls('header'), ...code.methodCalls('response', 'header')].flatMap((call) => {
    return slipIn(literalText(call.arguments[0]) ?? '', call, code)
  })
}

function inFields (code: Code): Remark[] {
  if (code.uses('request').length === 0) return []
  return code.fieldReads.flatMap(({ owner, field, node }) => {
    const path = resolvePath(owner, code)
    if ((path !== 'request.headers' && path !== 'request.headersAll') || field in Object.prototype) return []
    if (field === field.toLowerCase()) return slipIn(field, node, code)
    return code.remark(node, `"${field}" is never found: the names in ${path} are in lower case. Use header(name)`)
  })
}

function slipIn (written: string, node: AnyNode, code: Code): Remark[] {
  const name = written.toLowerCase()
  const meant = HEADERS.find((known) => isSlipFor(name, known) || name.replaceAll('_', '-') === known)
  if (meant === undefined || meant === name) return []
  return [code.remark(node, `the header "${written}" looks misspelt. Did you mean "${meant}"?`)]
}

function inFrontMatter ({ template: { type, source } }: Code): Remark[] {
  const written = mediaTypeOf(type ?? '')
  const meant = OTHER_TYPES.includes(written) ? undefined : TYPES.find((known) => isSlipFor(written, known))
  if (meant === undefined) return []
  const line = lineOfKey(source, 'type')
  return [{ line, message: `the type "${written}" looks misspelt. Did you mean "${meant}"?` }]
}

function mediaTypeOf (contentType: string): string {
  return contentType.split(';', 1)[0].trim().toLowerCase()
}

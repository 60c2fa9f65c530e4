// A slip in a well-known header or type: `header('authorizaton')`, `request.headers['X-Id']`, `type: text/xlm`.
import type { AnyNode, CallExpression } from 'acorn'
import { CONTENT_TYPES, mediaTypeOf } from '../../../base/formats.js'
import type { Remark } from '../../faults.js'
import { lineOfKey } from '../../parse/front-matter.js'
import { literalText } from '../../parse/ast.js'
import type { Code } from '../../analysis/analysis.js'
import type { Rule } from '../rule.js'
import { isSlipFor } from '../slips.js'
import { alternativesAround, isWithin, resolvePath } from '../../analysis/value-types.js'

const HEADERS = `
  accept accept-encoding accept-language authorization cache-control content-disposition content-encoding
  content-language content-length content-security-policy content-type cookie expires idempotency-key if-match
  if-modified-since if-none-match last-modified location origin referer retry-after set-cookie soapaction user-agent
  www-authenticate x-api-key x-forwarded-for x-request-id
`.trim().split(/\s+/)
const TYPES = [...Object.values(CONTENT_TYPES).map(mediaTypeOf), 'text/xml', 'application/soap+xml']
/** Real types that are one slip away from those above. */
const OTHER_TYPES = ['text/scss', 'text/xhtml']

interface Use {
  node: AnyNode
  name: string
  /** As a key of `request.headers`, which has only names in lower case. */
  isKey: boolean
}

export const misspeltHeader: Rule = {
  name: 'misspelt-header',
  severity: 'warning',
  find: (code) => [
    ...slipsAmong([...usesIn(code.calls('header')), ...keysRead(code)], code),
    ...slipsAmong(usesIn(code.methodCalls('response', 'header')), code),
    ...inFrontMatter(code)
  ]
}

function usesIn (calls: CallExpression[]): Use[] {
  return calls.map((node) => ({ node, name: literalText(node.arguments[0]) ?? '', isKey: false }))
}

function keysRead (code: Code): Use[] {
  if (code.uses('request').length === 0) return []
  return code.fieldReads.flatMap(({ owner, field, node }) => {
    const path = resolvePath(owner, code)
    const isHeader = (path === 'request.headers' || path === 'request.headersAll') && !(field in Object.prototype)
    return isHeader ? { node, name: field, isKey: true } : []
  })
}

/** A name is meant if the right one is there too, or if it stands in for another: `header(a) || header(b)`. */
function slipsAmong (uses: Use[], code: Code): Remark[] {
  const names = new Set(uses.map(({ name, isKey }) => isKey ? name : name.toLowerCase()))
  return uses.flatMap(({ node, name, isKey }) => {
    const lowerCase = name.toLowerCase()
    if (isKey && name !== lowerCase) {
      const message = `"${name}" is never found: the names in request.headers are in lower case. Use header(name)`
      return names.has(lowerCase) ? [] : code.remark(node, message)
    }

    const meant = meantHeader(lowerCase)
    if (meant === undefined || names.has(meant)) return []
    const chain = alternativesAround(node, code)
    if (uses.some((other) => other.node !== node && isWithin(other.node, chain))) return []
    return code.remark(node, `the header "${name}" looks misspelt. Did you mean "${meant}"?`)
  })
}

function meantHeader (name: string): string | undefined {
  return HEADERS.find((known) => {
    // Anyone may coin a name with `x-`, such as `x-request-uid`.
    const mayBeCoined = name.startsWith('x-') && name.length > known.length
    return !mayBeCoined && name !== known && (isSlipFor(name, known) || name.replaceAll('_', '-') === known)
  })
}

function inFrontMatter ({ template: { type, source } }: Code): Remark[] {
  const written = mediaTypeOf(type ?? '')
  const isSlip = (known: string): boolean => isSlipFor(written, known) || written === known.slice(0, -1)
  const meant = OTHER_TYPES.includes(written) ? undefined : TYPES.find(isSlip)
  if (meant === undefined) return []
  const line = lineOfKey(source, 'type')
  return [{ line, message: `the type "${written}" looks misspelt. Did you mean "${meant}"?` }]
}

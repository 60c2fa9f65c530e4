// A slip in a well-known header or type: `header('authorizaton')`, `request.headers['X-Id']`, `type: text/xlm`.
import type { AnyNode, CallExpression } from 'acorn'
import { CONTENT_TYPES, mediaTypeOf } from '../../../base/formats.js'
import type { Analysis } from '../../analysis/analysis.js'
import { callsOf } from '../../analysis/calls.js'
import { alternativesAround } from '../../analysis/guards.js'
import { readsFrom } from '../../analysis/paths.js'
import { isWithin, literalText } from '../../parse/ast.js'
import { rangeOfKey } from '../../parse/front-matter.js'
import type { Range } from '../../source-text.js'
import { didYouMean, type Found } from '../finding.js'
import type { Rule } from '../rule.js'
import { isSlipFor } from '../slips.js'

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
  find: (analysis) => [
    ...slipsAmong([...usesIn(callsOf('header', analysis)), ...keysRead(analysis)], analysis),
    ...slipsAmong(usesIn(callsOf('response.header', analysis)), analysis),
    ...inFrontMatter(analysis)
  ]
}

function usesIn (calls: CallExpression[]): Use[] {
  return calls.map((node) => ({ node, name: literalText(node.arguments[0]) ?? '', isKey: false }))
}

function keysRead (analysis: Analysis): Use[] {
  return [...readsFrom('request.headers', analysis), ...readsFrom('request.headersAll', analysis)]
    .filter(({ field }) => !(field in Object.prototype))
    .map(({ node, field }) => ({ node, name: field, isKey: true }))
}

/** A name is meant if the right one is there too, or if it stands in for another: `header(a) || header(b)`. */
function slipsAmong (uses: Use[], analysis: Analysis): Found[] {
  const names = new Set(uses.map(({ name, isKey }) => isKey ? name : name.toLowerCase()))
  return uses.flatMap(({ node, name, isKey }) => {
    const lowerCase = name.toLowerCase()
    if (isKey && name !== lowerCase) {
      const message = `"${name}" is never found: the names in request.headers are in lower case. Use header(name)`
      return names.has(lowerCase) ? [] : { range: rangeOfUse(node, analysis), message }
    }

    const meant = meantHeader(lowerCase)
    if (meant === undefined || names.has(meant)) return []
    const chain = alternativesAround(node, analysis)
    if (uses.some((other) => other.node !== node && isWithin(other.node, chain))) return []
    const { message, fix } = didYouMean(`the header "${name}" looks misspelt`, meant)
    // After a point, a name can have no hyphen.
    return { range: rangeOfUse(node, analysis), message, fix: isKey ? undefined : fix }
  })
}

function rangeOfUse (node: AnyNode, analysis: Analysis): Range {
  return analysis.rangeOfName(node.type === 'CallExpression' ? node.arguments[0] : node)
}

function meantHeader (name: string): string | undefined {
  return HEADERS.find((known) => {
    // Anyone may coin a name with `x-`, such as `x-request-uid`.
    const mayBeCoined = name.startsWith('x-') && name.length > known.length
    return !mayBeCoined && name !== known && (isSlipFor(name, known) || name.replaceAll('_', '-') === known)
  })
}

function inFrontMatter ({ template: { type, source } }: Analysis): Found[] {
  const written = mediaTypeOf(type ?? '')
  const isSlip = (known: string): boolean => isSlipFor(written, known) || written === known.slice(0, -1)
  const meant = OTHER_TYPES.includes(written) ? undefined : TYPES.find(isSlip)
  if (meant === undefined) return []
  const message = `the type "${written}" looks misspelt. Did you mean "${meant}"?`
  return [{ range: rangeOfKey(source, 'type'), message }]
}

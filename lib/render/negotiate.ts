// Reads the Accept header. Few distinct ones reach a server, so each answer is remembered.
import type { Format } from '../../types/core.js'
import { CONTENT_TYPES } from '../base/formats.js'
import { negotiator } from '../base/libraries.js'
import { Memo } from '../base/memo.js'
import type { Template } from '../template/template.js'

export const TEXT_XML = 'text/xml; charset=utf-8'

const textXmlOnly = new Memo<boolean>()
const choices = new WeakMap<readonly Template[], Memo<Template>>()

/** The variant that an Accept header prefers, or the first. */
export function negotiateVariant (
  variants: readonly Template[], accept: string | undefined, defaultFormat: Format
): Template {
  if (accept === undefined) return variants[0]
  let memo = choices.get(variants)
  if (memo === undefined) choices.set(variants, memo = new Memo())
  return memo.get(accept) ?? memo.keep(accept, choose(variants, accept, defaultFormat))
}

/** Whether an Accept header takes XML only as `text/xml`. */
export function needsTextXml (accept: string | undefined): boolean {
  if (accept === undefined || !/text\//i.test(accept)) return false
  return textXmlOnly.get(accept) ?? textXmlOnly.keep(accept, takesOnlyTextXml(accept))
}

function takesOnlyTextXml (accept: string): boolean {
  const types = acceptedTypes(accept, [CONTENT_TYPES.xml, TEXT_XML])
  return types.length === 1 && types[0] === TEXT_XML
}

function choose (variants: readonly Template[], accept: string, defaultFormat: Format): Template {
  const offers = variants.flatMap((variant) => {
    const format = variant.format ?? defaultFormat
    const types = [variant.type ?? [], CONTENT_TYPES[format], format === 'xml' ? TEXT_XML : []].flat()
    return types.map((type) => ({ type, variant }))
  })
  const [best] = acceptedTypes(accept, offers.map(({ type }) => type))
  return offers.find(({ type }) => type === best)?.variant ?? variants[0]
}

/** Those of the offered types that the client takes, the best first. */
function acceptedTypes (accept: string, offered: string[]): string[] {
  const Negotiator = negotiator()
  return new Negotiator({ headers: { accept } }).mediaTypes(offered)
}

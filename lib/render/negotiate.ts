import type { Format } from '../../types/core.js'
import { CONTENT_TYPES } from '../base/formats.js'
import { negotiator } from '../base/libraries.js'
import { Memo } from '../base/memo.js'
import type { Template } from '../compiler/template.js'

export const TEXT_XML = 'text/xml; charset=utf-8'

const textXmlOnly = new Memo<boolean>()
const choices = new WeakMap<readonly Template[], Memo<Template>>()

/** The variant that an Accept header prefers, or the first. */
export function negotiateVariant (variants: readonly Template[], accept: string | undefined, defaultFormat: Format): Template {
  if (accept === undefined) return variants[0]
  let memo = choices.get(variants)
  if (memo === undefined) choices.set(variants, memo = new Memo())
  return memo.get(accept) ?? memo.keep(accept, choose(variants, accept, defaultFormat))
}

/** Whether an Accept header takes XML only as `text/xml`. */
export function needsTextXml (accept: string | undefined): boolean {
  if (accept === undefined || !/text\//i.test(accept)) return false
  return textXmlOnly.get(accept) ?? textXmlOnly.keep(accept, new (negotiator())({ headers: { accept } }).mediaTypes([CONTENT_TYPES.xml, TEXT_XML]).join() === TEXT_XML)
}

function choose (variants: readonly Template[], accept: string, defaultFormat: Format): Template {
  const offers = variants.flatMap((variant) => {
    const format = variant.format ?? defaultFormat
    const types = [variant.type ?? [], CONTENT_TYPES[format], format === 'xml' ? TEXT_XML : []].flat()
    return types.map((type) => ({ type, variant }))
  })
  const best = new (negotiator())({ headers: { accept } }).mediaType(offers.map(({ type }) => type))
  return offers.find(({ type }) => type === best)?.variant ?? variants[0]
}

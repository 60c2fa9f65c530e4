import type { Format } from '../../types/core.js'
import { CONTENT_TYPES } from '../base/formats.js'
import { negotiator } from '../base/libraries.js'
import { Memo } from '../base/memo.js'
import type { Template } from '../compiler/template.js'

const choices = new WeakMap<readonly Template[], Memo<Template>>()

/** The variant that an Accept header prefers, or the first. */
export function negotiateVariant (variants: readonly Template[], accept: string | undefined, defaultFormat: Format): Template {
  if (accept === undefined) return variants[0]
  let memo = choices.get(variants)
  if (memo === undefined) choices.set(variants, memo = new Memo())
  return memo.get(accept) ?? memo.keep(accept, choose(variants, accept, defaultFormat))
}

function choose (variants: readonly Template[], accept: string, defaultFormat: Format): Template {
  const offers = variants.flatMap((variant) => {
    const format = variant.format ?? defaultFormat
    const types = [variant.type ?? [], CONTENT_TYPES[format], format === 'xml' ? 'text/xml; charset=utf-8' : []].flat()
    return types.map((type) => ({ type, variant }))
  })
  const best = new (negotiator())({ headers: { accept } }).mediaType(offers.map(({ type }) => type))
  return offers.find(({ type }) => type === best)?.variant ?? variants[0]
}

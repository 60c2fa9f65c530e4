import type { Format } from '../../types/core.js'
import { errors } from '../base/errors.js'
import { FORMATS } from '../base/formats.js'
import { levenshtein } from '../base/libraries.js'
import { formatOfName, normalizeName, stemOf } from '../base/template-names.js'
import type { Template } from '../template/template.js'

const MAX_SHOWN_NAME = 200

/** The templates that serve, by every name that finds them. */
export class Catalog {
  /** Set once an asynchronous render uses this catalog. Changes then go to a copy, so no render mixes versions. */
  isHeld = false

  constructor (
    /** With `debug`, it gives the fault for which the latest edit under a full name was refused. */
    readonly refusalOf?: (name: string) => Error | undefined,
    readonly templates = new Map<string, Template>(),
    /** `a.html` gives that template. `a` gives every format of it, in order of preference. */
    private readonly variants = new Map<string, readonly Template[]>()
  ) {}

  copy (): Catalog {
    return new Catalog(this.refusalOf, new Map(this.templates), new Map(this.variants))
  }

  set (name: string, template: Template | undefined): void {
    if (template === undefined) this.templates.delete(name)
    else this.templates.set(name, template)

    for (const key of [name, stemOf(name)]) {
      const names = formatOfName(key) !== undefined && this.templates.has(key) ? [key] : namesFoundBy(key)
      const variants = names.flatMap((candidate) => this.templates.get(candidate) ?? [])
      if (variants.length === 0) this.variants.delete(key)
      else this.variants.set(key, variants)
    }
  }

  find (name: string): readonly Template[] | undefined {
    return this.variants.get(name) ?? this.variants.get(normalizeName(String(name)))
  }

  require (name: string): readonly Template[] {
    const variants = this.find(name)
    if (variants !== undefined) return variants

    const [refusal] = namesFoundBy(normalizeName(String(name))).flatMap((full) => this.refusalOf?.(full) ?? [])
    if (refusal !== undefined) throw refusal

    const shown = String(name).slice(0, MAX_SHOWN_NAME)
    const names = [...this.variants.keys()]
    const closest = names.length === 0 ? undefined : levenshtein().closest(shown, names)
    const hint = closest === undefined ? 'There are no templates' : `The nearest name is "${closest}"`
    throw new errors.FST_RENDER_TEMPLATE_NOT_FOUND(`Template "${shown}" was not found. ${hint}`)
  }
}

/** The full names that a name can stand for, in order of preference. */
export function namesFoundBy (name: string): string[] {
  return [name, ...FORMATS.map((format) => `${name}.${format}`)]
}

/** The variant that has `format`, or else the one that can take any. */
export function variantFor (variants: readonly Template[], format: Format): Template | undefined {
  const exact = variants.find((variant) => variant.format === format)
  return exact ?? variants.find((variant) => variant.format === undefined)
}

export function formatNotFound (name: string, format: Format, variants: readonly Template[]): Error {
  const existing = variants.map((variant) => `"${variant.name}"`).join(', ')
  const message = `Template "${name}" was not found in the format ${format}. There is only ${existing}`
  return new errors.FST_RENDER_TEMPLATE_NOT_FOUND(message)
}

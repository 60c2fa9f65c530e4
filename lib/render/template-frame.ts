import type { Awaitable, Format } from '../../types/core.js'
import { XmlMatch } from '../data/xml/match.js'
import { createWriter } from '../escape/index.js'
import { Refusal } from '../escape/place.js'
import { SafeHtml, toText, TranslatedHtml } from '../escape/value-text.js'
import type { Fragment, Writer } from '../escape/writer.js'
import type { Context } from '../helpers/context.js'
import type { Locale } from '../i18n/locale.js'
import { absentView, type View } from '../message/view.js'
import { variantFor } from '../store/catalog.js'
import type { Compiled } from '../compiler/compile.js'
import { BODY } from '../compiler/derived-strings.js'
import { resolveName } from '../base/template-names.js'
import type { Template } from '../compiler/template.js'
import { cycleError, explainFailure } from './render-errors.js'
import { Fragments } from './fragments.js'
import type { Render } from './call-state.js'
import { ResponseDraft } from './response-draft.js'

// Above the default `limits.depth`, so that a partial can walk any body, and below the call stack's end.
const MAX_DEPTH = 500
const NO_LAYOUTS: readonly string[] = []

/** One template as it runs: a page, a partial or a layout. Generated code calls it as `__frame`. */
export class Frame implements Context {
  readonly compiled: Compiled
  readonly depth: number
  out: Writer
  /** The frame whose output this layout wraps. */
  wrapped: Frame | undefined
  /** From `layout()`. */
  layout: { template: Template, data: object | undefined } | undefined
  /** The rest of the `layouts` chain. */
  chain: readonly string[] = NO_LAYOUTS
  /** The blocks that the templates inside this layout defined, and those that this one defines. */
  given: ReadonlyMap<string, Fragment> | undefined
  defined: Map<string, Fragment> | undefined
  #thrown: { error: unknown, line: number } | undefined

  constructor (
    readonly render: Render,
    readonly template: Template,
    readonly format: Format,
    readonly it: object,
    readonly parent?: Frame,
    out?: Writer
  ) {
    this.depth = parent === undefined ? 0 : parent.depth + 1
    if (this.depth > MAX_DEPTH) throw cycleError(this)
    this.compiled = render.engine.store.cache.get(template)
    this.out = out ?? this.createWriter()
    this.given = parent?.given
  }

  get isWrapped (): boolean { return this.layout !== undefined || this.chain.length > 0 }
  get request (): View { return this.render.request ?? absentView }
  get response (): ResponseDraft { return (this.render.response ??= new ResponseDraft(this.render.engine.config.limits.outputBytes)) }
  get locale (): Locale { return (this.render.locale ??= this.render.chooseLocale()) }

  /** A layout also sees the keys of the page that it does not set itself. */
  get meta (): Template['meta'] {
    return this.wrapped === undefined ? this.template.meta : Object.freeze({ ...this.wrapped.meta, ...this.template.meta })
  }

  createWriter (): Writer {
    return createWriter(this.format, this.render.engine.config.limits.outputBytes)
  }

  /** Runs the template and then its layouts, and gives the outermost. It makes no promise unless one of them awaits. */
  run (): Awaitable<Frame> {
    const { compiled, render } = this
    const result = (render.helpers === undefined ? compiled.run : compiled.runWith(render.helpers))(this.it, this)
    if (compiled.isAsync) return this.#runLayoutAfter(result as Promise<unknown>)
    return this.isWrapped ? this.#runLayout() : this
  }

  /** `<%~ include(…) %>` */
  insert (name: string, data?: object): void {
    this.#adopt(this.awaitless(this.partial(name, data, true).run(), name))
  }

  /** `<%~ await includeAsync(…) %>` */
  async insertAsync (name: string, data?: object): Promise<void> {
    this.#adopt(await this.partial(name, data, true).run())
  }

  /** With `inPlace`, a partial of this format writes straight into this output, so it is escaped for where it stands. */
  partial (name: string, data: object | undefined, inPlace: boolean): Frame {
    const template = this.find(name)
    const format = template.format ?? this.format
    const frame = new Frame(this.render, template, format, extend(this.it, data), this, this.out)
    if (!inPlace || format !== this.format || frame.compiled.mayCallLayout || this.out.place.traits.holdsDocument === true) frame.out = frame.createWriter().record()
    return frame
  }

  /** A name with no format prefers this frame's. */
  find (name: string, from = this.template.name): Template {
    const variants = this.render.catalog.require(resolveName(String(name), from))
    return variants.length === 1 ? variants[0] : variantFor(variants, this.format) ?? variants[0]
  }

  awaitless (result: Awaitable<Frame>, name: string): Frame {
    if (result instanceof Frame) return result
    result.catch(() => {})
    throw new TypeError(`"${name}" awaits, so it needs "await includeAsync(…)"`)
  }

  /** Gives a fragment to the template as a string. */
  hand (fragment: Fragment, origin: string): string {
    return (this.render.fragments ??= new Fragments()).add(fragment, origin)
  }

  /** `<%~ %>` */
  raw (value: unknown): void {
    if (value instanceof TranslatedHtml) return this.out.value(value)
    if (isMatches(value)) return this.#copy([value].flat())
    // `xpathAll` has found nothing, and `[]` is no XML.
    if (Array.isArray(value) && value.length === 0 && this.format === 'xml' && this.out.place.isOpen) return
    const text = toText(value)
    if (text !== '' && (value instanceof SafeHtml || !this.#pasteIfFragment(text))) this.out.raw(text)
  }

  /**
   * `<%~ %>` of what may be a fragment, or be made from those of `origins`. In an edited
   * one, nothing tells values from markup any more, so it must fit here as it is.
   */
  rawDerived (origins: readonly string[] | undefined, value: unknown): void {
    if (value instanceof SafeHtml || isMatches(value)) return this.raw(value)
    const text = toText(value)
    if ((typeof value === 'string' && this.#pasteIfFragment(text)) || text === '') return

    const { format, place } = this.out
    const misfit = this.render.fragments?.formatsOf(origins).find((held) => !place.isOpen || held !== format)
    if (misfit !== undefined && format !== 'txt' && format !== 'md') {
      throw new Refusal(
        `this string is made from ${misfit} output, which is not escaped for ${place.name} in ${format}. ` +
        'Write the include or block unchanged, escape it with <%= %>, or vouch for it with htmlSafe()'
      )
    }
    this.out.raw(text)
  }

  /** Under `strict`, each value that a tag prints passes through here. */
  present (value: unknown, line: number, expression: string): unknown {
    if (value !== undefined && !Number.isNaN(value)) return value
    const error = new TypeError(value === undefined
      ? 'a value is undefined. Check its spelling, or say with ?. or ?? that it may be missing'
      : 'a value is NaN. Check the numbers that it is made from')
    // The message reaches the client, so the template's source goes in a field.
    throw this.note(Object.assign(error, { expression }), line)
  }

  /** Notes where an error left one of the template's functions. The template may still catch it. */
  note (error: unknown, line: number): unknown {
    if (this.#thrown === undefined || this.#thrown.error !== error) this.#thrown = { error, line }
    return error
  }

  explain (error: unknown, line: number): unknown {
    const thrown = this.#thrown
    return explainFailure(error, this.template, thrown !== undefined && thrown.error === error ? thrown.line : line)
  }

  /** Matches come from a client, so they are markup only between XML's elements. */
  #copy (matches: readonly XmlMatch[]): void {
    const { out } = this
    for (const match of matches) {
      if (out.format !== 'xml') out.value(match)
      else if (out.place.isOpen) out.raw(match.toMarkup(this.#mayHaveDefaultNamespace()))
      else out.value(out.place.traits.holdsDocument === true ? match.toMarkup() : match)
    }
  }

  #mayHaveDefaultNamespace (): boolean {
    const { template, compiled, chain, parent } = this
    return /xmlns\s*=/.test(template.source) || compiled.mayCallLayout || chain.length > 0 || (parent !== undefined && parent.#mayHaveDefaultNamespace())
  }

  #pasteIfFragment (text: string): boolean {
    const fragment = this.render.fragments?.find(text)
    if (fragment !== undefined) this.out.paste(fragment)
    return fragment !== undefined
  }

  #adopt (partial: Frame): void {
    if (partial.out !== this.out) this.out.paste(partial.out.toFragment())
  }

  async #runLayoutAfter (written: Promise<unknown>): Promise<Frame> {
    this.render.catalog.isHeld = true
    await written
    return this.isWrapped ? await this.#runLayout() : this
  }

  #runLayout (): Awaitable<Frame> {
    const { layout, chain } = this
    const template = layout?.template ?? this.find(chain[0], '')
    // The key is there before the spread, for the reason given at `extend`.
    const it = { body: '', ...this.it }
    it.body = this.hand(this.out.toFragment(), BODY)
    const frame = new Frame(this.render, template, template.format ?? this.format, layout?.data === undefined ? it : extend(it, layout.data), this)
    frame.wrapped = this
    frame.chain = layout === undefined ? chain.slice(1) : chain
    if (this.defined !== undefined) frame.given = new Map([...this.given ?? [], ...this.defined])
    return frame.run()
  }
}

function isMatches (value: unknown): value is XmlMatch | XmlMatch[] {
  return value instanceof XmlMatch || (Array.isArray(value) && value.every((item) => item instanceof XmlMatch) && value.length > 0)
}

/** In V8, adding to a literal that begins with a spread takes ten times as long as this. */
function extend (it: object, data: object | undefined): object {
  return data === undefined ? { ...it } : { __proto__: Object.prototype, ...it, ...data }
}

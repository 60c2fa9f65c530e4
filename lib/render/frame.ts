import type { Awaitable, Format } from '../../types/core.js'
import { isBodyFault, Misuse } from '../base/errors.js'
import { resolveName } from '../base/template-names.js'
import type { Compiled } from '../template/compile/compile.js'
import type { Senders } from '../template/analysis/blame.js'
import { BODY } from '../template/analysis/snippets.js'
import { SourceText, type Range } from '../template/source-text.js'
import type { Template } from '../template/template.js'
import { createWriter } from '../template/escape/index.js'
import type { Literal } from '../template/escape/literal.js'
import type { Snippet, Writer } from '../template/escape/writer.js'
import type { HelperContext } from './helpers/helper-context.js'
import type { Locale } from './i18n/locale.js'
import { absentView, type View } from '../message/view.js'
import { variantFor } from '../store/catalog.js'
import { isFromUpstream } from './blame-message.js'
import type { Render } from './call-state.js'
import type { PagePosition } from './page-parts.js'
import { Snippets } from './snippets.js'
import { Gaps, isGap, MissingValue, warnOfGap, type Gap } from './missing-values.js'
import { writeDerived, writeRaw } from './pasting.js'
import { cycleError, explainFailure, noteIncluders, noteIncludingLine } from './render-errors.js'
import { ResponseDraft } from './response-draft.js'

// Above the default `limits.depth`, so that a partial can walk any body, and below the call stack's end.
const MAX_DEPTH = 500
const NO_LAYOUTS: readonly string[] = []

/** One template as it runs: a page, a partial or a layout. Generated code calls it as `__frame`. */
export class Frame implements HelperContext {
  readonly compiled: Compiled
  readonly depth: number
  out: Writer
  /** The frame whose output this layout wraps. */
  wrapped: Frame | undefined
  /** From `layout()`. */
  layout: { template: Template, data: object | undefined } | undefined
  /** The rest of the `layouts` chain. */
  chain: readonly string[] = NO_LAYOUTS
  /** The blocks that the templates inside this layout have defined. */
  innerBlocks: ReadonlyMap<string, Snippet> | undefined
  /** Those that this template defines for its own layouts. */
  ownBlocks: Map<string, Snippet> | undefined
  /** The blocks that it is defining for its layout right now. */
  definedBlocks: readonly string[] | undefined
  /** It counts its partials, fragments and additions as they begin. */
  #steps = 0
  /** The step of its parent at which it began. */
  readonly #step: number
  /** With an `end`, it is known at which expression the error began. */
  #thrown: { error: unknown, start: number, end?: number } | undefined
  #gaps: Gaps | undefined

  constructor (
    readonly render: Render,
    readonly template: Template,
    readonly format: Format,
    readonly it: object,
    readonly parent?: Frame,
    out?: Writer
  ) {
    this.depth = parent === undefined ? 0 : parent.depth + 1
    this.#step = parent === undefined ? 0 : parent.#steps++
    if (this.depth > MAX_DEPTH) throw cycleError(this)
    const refusal = render.catalog.refusalOf?.(template.name)
    if (refusal !== undefined) throw refusal
    const compiled = render.engine.store.cache.get(template)
    this.compiled = render.helpers === undefined ? compiled : compiled.withHelpers(render.helpers)
    this.out = out ?? this.createWriter()
    this.innerBlocks = parent?.innerBlocks
  }

  get isWrapped (): boolean { return this.layout !== undefined || this.chain.length > 0 }

  get isStrictAll (): boolean { return this.render.engine.config.strictAll }

  /** Only code that is compiled under `strict: 'all'` asks for it. */
  get gaps (): Gaps { return (this.#gaps ??= new Gaps()) }

  get response (): ResponseDraft {
    const { render } = this
    return (render.response ??= new ResponseDraft(render.engine.config.limits.outputBytes, render))
  }

  get locale (): Locale {
    return (this.render.locale ??= this.render.chooseLocale())
  }

  get request (): View {
    this.render.hasUsedRequest = true
    return this.render.request ?? absentView
  }

  /** A layout also sees the keys of the page that it does not set itself. */
  get meta (): Template['meta'] {
    const { wrapped, template } = this
    return wrapped === undefined ? template.meta : Object.freeze({ ...wrapped.meta, ...template.meta })
  }

  /** A layout has yet to run, so any may declare one. */
  get mayHaveDefaultNamespace (): boolean {
    const { compiled, chain, parent } = this
    const mayGetLayout = compiled.mayCallLayout || chain.length > 0
    return compiled.mayDeclareNamespace || mayGetLayout || parent?.mayHaveDefaultNamespace === true
  }

  get position (): PagePosition {
    return this.parent === undefined ? [] : this.parent.#positionOf(this.#step)
  }

  nextPosition (): PagePosition {
    return this.#positionOf(this.#steps++)
  }

  #positionOf (step: number): number[] {
    const steps = this.parent === undefined ? [] : this.parent.#positionOf(this.#step)
    steps.push(step)
    return steps
  }

  createWriter (format = this.format): Writer {
    const { limits, escapeDirectives } = this.render.engine.config
    return createWriter(format, limits.outputBytes, escapeDirectives)
  }

  /** Runs the template and then its layouts, and gives the outermost. It makes no promise unless one of them awaits. */
  run (): Awaitable<Frame> {
    const { executable: { run }, isAsync } = this.compiled
    const result = run(this.it, this)
    if (isAsync) return this.#runLayoutAfter(result as Promise<unknown>)
    return this.#needsLayout() ? this.#runLayout() : this
  }

  /** `<%~ include(…) %>` */
  insert (name: string, data?: object): void {
    this.#adopt(this.assertFinished(this.partial(name, data, true).run(), name))
  }

  /** `<%~ await includeAsync(…) %>` */
  async insertAsync (name: string, data?: object): Promise<void> {
    this.#adopt(await this.partial(name, data, true).run())
  }

  /** With `inPlace`, a partial of this format writes straight into this output, and is escaped for where it stands. */
  partial (name: string, data: object | undefined, inPlace: boolean): Frame {
    const template = this.find(name)
    const format = template.format ?? this.format
    const frame = new Frame(this.render, template, format, extend(this.it, data), this, this.out)
    const mustFinishFirst = frame.compiled.mayCallLayout || this.out.context.traits.holdsDocument === true
    if (!inPlace || format !== this.format || mustFinishFirst) frame.out = frame.createWriter().record()
    return frame
  }

  /** A name with no format prefers this frame's. */
  find (name: string, from = this.template.name): Template {
    const variants = this.render.catalog.require(resolveName(String(name), from))
    return variants.length === 1 ? variants[0] : variantFor(variants, this.format) ?? variants[0]
  }

  /** For `include`, which cannot wait for the partial `name`. */
  assertFinished (result: Awaitable<Frame>, name: string): Frame {
    if (result instanceof Frame) return result
    result.catch(() => {})
    throw new Misuse(`"${name}" awaits, so it needs "await includeAsync(…)"`)
  }

  /** A snippet's text. The render remembers the snippet, so that `<%~ %>` can escape it anew where it lands. */
  textOf (snippet: Snippet, origin: string): string {
    this.render.snippets ??= new Snippets()
    return this.render.snippets.add(snippet, origin)
  }

  /** `<%~ %>` */
  raw (value: unknown): void {
    writeRaw(this, value)
  }

  /** `<%~ %>` of what may be a snippet, or be made from those of `origins`. */
  rawDerived (origins: readonly string[] | undefined, value: unknown): void {
    writeDerived(this, origins, value)
  }

  /** Under `strict`, each value that a tag prints passes through here. `start` and `end` are those of its code. */
  checkPrinted (value: unknown, start: number, end: number): unknown {
    if (isGap(value)) this.#refuse({ value, start, end })
    if (this.#gaps !== undefined) this.#refuseGapIn(value)
    return value
  }

  /** The same, where a missing value turns an attribute or a class off. With `opening`, that is if it opens one. */
  checkUnlessOff (value: unknown, start: number, end: number, opening?: Literal): unknown {
    const isOff = value === undefined && (opening === undefined || this.out.opensBoolean(opening))
    return isOff ? value : this.checkPrinted(value, start, end)
  }

  /** The same, for the result of a function that nothing is known of. */
  checkResult (value: unknown, start: number, end: number): unknown {
    if (value === undefined) this.#refuse({ value, start, end, mayWrite: true })
    return this.checkPrinted(value, start, end)
  }

  /** Under `strict`, so does each value of which a helper would make a gap. One that may refuse NaN does so itself. */
  checkArgument (value: unknown, start: number, end: number, helper: string, mayRefuse: boolean): unknown {
    if (this.#gaps !== undefined) this.#refuseGapIn(value)
    if (!isGap(value) || (value !== undefined && mayRefuse)) return value
    const gap = { value, start, end, helper }
    if (this.isStrictAll) this.#refuse(gap)
    if (value === undefined) warnOfGap(this.render.engine.log, this.template, gap)
    return value
  }

  /** The name of a fragment or of a block passes through here, on its way into the call. */
  naming (name: unknown, start: number, end: number): unknown {
    this.render.ownParts().lastMention = { template: this.template, start, end }
    return name
  }

  /** Gives a helper that notes whether a value which it refuses was an upstream's. */
  blaming (senders: Senders, helper: (...args: unknown[]) => unknown): (...args: unknown[]) => unknown {
    return (...args) => {
      try {
        return helper.apply(this, args)
      } catch (error) {
        if (isBodyFault(error) && isFromUpstream(this, senders)) this.render.upstreamFault = error
        throw error
      }
    }
  }

  /** Notes where an error left one of the template's functions. The template may still catch it. */
  note (error: unknown, start: number, end?: number): unknown {
    if (!this.hasNoted(error)) this.#thrown = { error, start, end }
    return error
  }

  hasNoted (error: unknown): boolean {
    return this.#thrown !== undefined && this.#thrown.error === error
  }

  /** `at` is the offset of the statement that was running. */
  explain (error: unknown, at: number): unknown {
    let isOwn = false
    const explained = explainFailure(error, this.template, () => {
      isOwn = true
      this.render.failedFrame = this
      return this.#rangeOf(error, at)
    })
    if (isOwn) noteIncluders(explained as Error, this)
    else noteIncludingLine(explained, this.template, () => this.#includingLine(error, at))
    return explained
  }

  /** The error's stack cannot tell, since a partial may include itself. */
  #includingLine (error: unknown, at: number): number {
    const start = this.hasNoted(error) ? this.#thrown?.start : undefined
    return new SourceText(this.template.source).range(start ?? at).line
  }

  #rangeOf (error: unknown, at: number): Range {
    const source = new SourceText(this.template.source)
    const noted = this.hasNoted(error) ? this.#thrown : undefined
    if (noted?.end !== undefined) return source.range(noted.start, noted.end)
    return source.range(this.compiled.executable.sourceMap.offsetOf(error) ?? noted?.start ?? at)
  }

  #refuseGapIn (value: unknown): void {
    const gap = this.gaps.find(value)
    if (gap !== undefined) this.#refuse(gap)
  }

  #refuse (gap: Gap): never {
    throw this.note(new MissingValue(this.template, gap), gap.start, gap.end)
  }

  /** A fragment is sent without the page's layouts. A partial keeps its own. */
  #needsLayout (): boolean {
    return this.isWrapped && (this.parent !== undefined || this.render.parts?.chosen === undefined)
  }

  #adopt (partial: Frame): void {
    if (partial.out !== this.out) this.out.paste(partial.out.toSnippet())
  }

  async #runLayoutAfter (written: Promise<unknown>): Promise<Frame> {
    this.render.catalog.isHeld = true
    await written
    return this.#needsLayout() ? await this.#runLayout() : this
  }

  #runLayout (): Awaitable<Frame> {
    const { layout, chain, ownBlocks } = this
    const template = layout?.template ?? this.find(chain[0], '')
    // The key is there before the spread, for the reason given at `extend`.
    const withBody = { body: '', ...this.it }
    withBody.body = this.textOf(this.out.toSnippet(), BODY)
    const it = layout?.data === undefined ? withBody : extend(withBody, layout.data)

    const frame = new Frame(this.render, template, template.format ?? this.format, it, this)
    frame.wrapped = this
    frame.chain = layout === undefined ? chain.slice(1) : chain
    if (ownBlocks !== undefined) frame.innerBlocks = new Map([...this.innerBlocks ?? [], ...ownBlocks])
    return frame.run()
  }
}

/** In V8, adding to a literal that begins with a spread takes ten times as long as this. */
function extend (it: object, data: object | undefined): object {
  return data === undefined ? { ...it } : { __proto__: Object.prototype, ...it, ...data }
}

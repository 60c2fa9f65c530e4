import type { Helpers, Logger, RenderOptions } from '../../types/core.js'
import type { Languages } from './i18n/languages.js'
import type { Locale } from './i18n/locale.js'
import type { Config } from '../base/config.js'
import { View } from '../message/view.js'
import type { Cache } from '../store/cache.js'
import type { Catalog } from '../store/catalog.js'
import type { Compiled } from '../template/compile/compile.js'
import type { Template } from '../template/template.js'
import type { Snippets } from './snippets.js'
import { PageParts } from './page-parts.js'
import type { ResponseDraft } from './response-draft.js'

/** What one registration of the plugin gives its renders. */
export interface Engine {
  config: Config
  log: Logger
  store: { catalog: Catalog, cache: Cache }
  translations: { languages: Languages }
  isClosed: boolean
  /** With `watch: 'render'`, brings the store up to date. */
  refresh: (() => Promise<unknown>) | undefined
  /** Each is told of a page that is about to render. There are none unless something looks for near misses. */
  pageObservers?: Array<(render: Render, template: Template) => void>
  /** Set where a server keeps the process alive, so that a `sleep` need not hold it after that has closed. */
  unrefsSleep?: boolean
}

/** A frame, as far as blame for an error goes. */
export interface RunningTemplate {
  it: object
  compiled: Compiled
  parent?: RunningTemplate
}

/** The state of one call, which its page, partials and layouts share. */
export class Render {
  /** The versions at the start of the call, which it keeps to its end. */
  readonly catalog: Catalog
  readonly languages: Languages
  readonly helpers: Helpers | undefined
  response: ResponseDraft | undefined
  /** Set once a helper has needed it. */
  locale: Locale | undefined
  hasUsedRequest = false
  variesByFormat = false
  variesByLanguage = false
  snippets: Snippets | undefined
  /** Made at its first use, by `ownParts`. */
  parts: PageParts | undefined
  /** What a helper has thrown for a value from an upstream. */
  upstreamFault: unknown
  /** The template in which the last error began. */
  failedFrame: RunningTemplate | undefined
  /** How often hooks and other renders had read the request's body when this one began. */
  readonly earlierReads: number
  /** The call's option `locale`. */
  readonly #askedLocale: string | undefined

  constructor (readonly engine: Engine, readonly request: View | undefined, options: RenderOptions | undefined) {
    this.catalog = engine.store.catalog
    this.languages = engine.translations.languages
    this.helpers = options?.helpers
    this.#askedLocale = options?.locale
    if (options?.fragment !== undefined) this.ownParts().choose(options.fragment)
    this.earlierReads = request === undefined ? 0 : View.bodyReadsOf(request)?.count ?? 0
  }

  ownParts (): PageParts {
    return (this.parts ??= new PageParts())
  }

  chooseLocale (): Locale {
    const { languages, request } = this
    const named = this.#askedLocale === undefined ? undefined : languages.named(this.#askedLocale)
    if (named !== undefined) return named
    if (request === undefined || languages.options === undefined) return languages.accepted()
    this.variesByLanguage = true
    const { hostRequest = request, headers } = View.messageOf(request)
    return languages.picked(hostRequest) ?? languages.accepted(headers['accept-language'])
  }
}

// The templates of a loaded folder, with what each expects and its syntax tree. Both are read at their first use.
import type { Config } from '../../base/config.js'
import { parseTemplate } from '../../template/compile/compile.js'
import type { Template } from '../../template/template.js'
import { Code } from '../../template/analysis/analysis.js'
import type { StoreView } from '../../template/findings/store-view.js'
import type { Store } from '../../store/store.js'
import { readExpects, type Expects } from './expects.js'
import type { Report } from './report.js'
import { Samples } from './samples.js'

export class Folder {
  readonly reports: Report[] = []
  readonly samples: Samples
  readonly view: StoreView
  readonly #expects = new Map<Template, Expects>()
  readonly #codes = new Map<Template, Code>()

  constructor (readonly store: Store, readonly config: Config) {
    this.samples = new Samples(config, this.reports)
    this.view = store.preview()
    for (const template of this.view.templates) {
      if (template.meta.expects === undefined || this.#readsItsExpects(template)) continue
      this.#expects.set(template, readExpects(template, this.reports))
    }
  }

  expectsOf (template: Template): Expects {
    return this.#expects.get(template) ?? {}
  }

  /** Whether tsc has a type to start from. */
  isTyped (template: Template): boolean {
    const { json, it } = this.expectsOf(template)
    return json !== undefined || it !== undefined
  }

  codeOf (template: Template): Code {
    let code = this.#codes.get(template)
    if (code === undefined) {
      code = new Code(parseTemplate(template, template.format ?? this.config.defaultFormat), this.store.cache.scope)
      this.#codes.set(template, code)
    }
    return code
  }

  /** The key is then the template's own data. */
  #readsItsExpects (template: Template): boolean {
    const code = this.codeOf(template)
    return code.fieldReads.some(({ owner, field }) => field === 'expects' && code.freeName(owner) === 'meta')
  }
}

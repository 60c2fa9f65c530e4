// The templates of a loaded folder, with what each expects and its analysis. Both are read at their first use.
import type { Config } from '../../base/config.js'
import type { Store } from '../../store/store.js'
import type { Analysis } from '../../template/analysis/analysis.js'
import type { Finding } from '../../template/findings/finding.js'
import { summaryOf, type StoreView } from '../../template/findings/store-view.js'
import type { Template } from '../../template/template.js'
import { readExpects, type Expects } from './expects.js'
import { Samples } from './samples.js'

export class Folder {
  readonly findings: Finding[] = []
  readonly samples: Samples
  readonly view: StoreView
  readonly #expects = new Map<Template, Expects>()
  readonly #analyses = new Map<Template, Analysis>()

  constructor (readonly store: Store, readonly config: Config) {
    this.samples = new Samples(config, this.findings)
    this.view = store.preview()
    for (const template of this.view.templates) {
      if (template.meta.expects === undefined || readsItsExpects(template)) continue
      this.#expects.set(template, readExpects(template, this.findings))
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

  analysisOf (template: Template): Analysis {
    const analysis = this.#analyses.get(template) ?? this.store.cache.analyze(template)
    this.#analyses.set(template, analysis)
    return analysis
  }
}

/** The key is then the template's own data. */
function readsItsExpects (template: Template): boolean {
  return summaryOf(template).metaReads.known.includes('expects')
}

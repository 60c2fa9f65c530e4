// The templates of a loaded folder, with what each expects and its analysis. Both are read at their first use.
import type { Config } from '../../base/config.js'
import type { Analysis } from '../../template/analysis/analysis.js'
import type { Finding } from '../../template/findings/finding.js'
import { includersOf, summaryOf, type StoreView } from '../../template/findings/store-view.js'
import type { Template } from '../../template/template.js'
import { readExpects, type Expects } from './expects.js'
import { Samples } from './samples.js'
import { runTsc, type RunTsc } from './tsc.js'
import { XmlNames } from './xml-names.js'

export interface FolderSetup {
  view: StoreView
  config: Config
  analyze (template: Template): Analysis
  /** The templates to check, if not all. */
  only?: readonly Template[]
  /** The editor keeps a compiler warm. */
  runTsc?: RunTsc
}

export class Folder {
  readonly findings: Finding[] = []
  readonly samples: Samples
  readonly view: StoreView
  readonly config: Config
  /** Those to check. */
  readonly templates: readonly Template[]
  readonly runTsc: RunTsc
  readonly #expects = new Map<Template, Expects>()
  readonly #analyses = new Map<Template, Analysis>()

  constructor (private readonly setup: FolderSetup) {
    this.view = setup.view
    this.config = setup.config
    this.templates = setup.only === undefined ? setup.view.templates : withIncluders(setup.only, setup.view)
    this.runTsc = setup.runTsc ?? runTsc
    this.samples = new Samples(setup.config, this.findings)
  }

  expectsOf (template: Template): Expects {
    if (template.meta.expects === undefined || readsItsExpects(template)) return {}
    const expects = this.#expects.get(template) ?? readExpects(template, this.findings)
    this.#expects.set(template, expects)
    return expects
  }

  /** Whether tsc has a type to start from. */
  isTyped (template: Template): boolean {
    const { json, it } = this.expectsOf(template)
    return json !== undefined || it !== undefined
  }

  /** If it has samples of XML, and all of them can be read. */
  xmlNamesOf (template: Template): XmlNames | undefined {
    const { xml } = this.expectsOf(template)
    const samples = xml?.kind === 'samples' ? this.samples.xml(template, xml.files) : undefined
    return samples && new XmlNames(samples)
  }

  analysisOf (template: Template): Analysis {
    const analysis = this.#analyses.get(template) ?? this.setup.analyze(template)
    this.#analyses.set(template, analysis)
    return analysis
  }
}

/** A partial takes its types from the templates that include it. */
function withIncluders (templates: readonly Template[], view: StoreView): Template[] {
  const all = new Set(templates)
  for (const template of all) {
    if (template.meta.expects === undefined) for (const includer of includersOf(template, view)) all.add(includer)
  }
  return [...all]
}

/** The key is then the template's own data. */
function readsItsExpects (template: Template): boolean {
  return summaryOf(template).metaReads.known.includes('expects')
}

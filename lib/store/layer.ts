import { errors, messageOf } from '../base/errors.js'
import { normalizeName } from '../base/template-names.js'
import { combine, withoutPaths } from '../template/faults.js'
import { createTemplate, type Template } from '../template/template.js'
import { sameNameError, type Entries, type Entry } from './loaders/read-loader.js'

/** A new version that compiles, or a removal. It serves only once the store has accepted it. */
export interface StagedChange {
  layer: Layer
  name: string
  template: Template | undefined
  /** Why it was last refused. */
  faults?: readonly Error[]
}

interface Compiler {
  /** It throws if the template does not compile. */
  prepare (template: Template): void
  /** Called with a version that the layer no longer holds. */
  release (template: Template): void
}

/** One loader's templates: the accepted versions, and what has come in since. */
export class Layer {
  readonly templates = new Map<string, Template>()
  /** The changes that have not been accepted yet. The store judges them again whenever anything changes. */
  readonly staged = new Map<string, StagedChange>()
  /** The last source that failed under each name, or why it could not be read. The same failure is reported once. */
  readonly failures = new Map<string, { input: string, fault: Error }>()

  constructor (private readonly compiler: Compiler) {}

  /** Stages all that has changed, and gives the new faults. The names in `except` stay as they are. */
  stageAll (loaded: Entries, except: ReadonlySet<string>): Error[] {
    const entries = byNormalizedName(loaded)
    for (const name of [...this.templates.keys(), ...this.failures.keys(), ...this.staged.keys()]) {
      if (!entries.has(name) && !except.has(name)) this.stage(name, undefined)
    }
    return [...entries].flatMap(([name, entry]) => except.has(name) ? [] : this.stageEntry(name, entry))
  }

  /** Compiles and stages an entry, unless the layer already has that version. It gives the fault, if that is new. */
  stageEntry (name: string, entry: Entry): Error[] {
    const input = entry.source ?? messageOf(entry.error)
    if (this.failures.get(name)?.input === input) return []
    this.failures.delete(name)
    if (isVersionOf(entry, this.staged.get(name)?.template)) return []
    this.#unstage(name)
    if (isVersionOf(entry, this.templates.get(name))) return []

    try {
      if (entry.source === undefined) throw unreadable(name, entry)
      const template = createTemplate(name, entry.source, entry.path, entry.lastModified)
      this.compiler.prepare(template)
      this.stage(name, template)
      return []
    } catch (error) {
      const fault = Object.assign(error as Error, { path: entry.path })
      this.failures.set(name, { input, fault })
      return [fault]
    }
  }

  /** With no template, it stages a removal. */
  stage (name: string, template: Template | undefined): void {
    this.failures.delete(name)
    const change = this.staged.get(name)
    if (change !== undefined && change.template === template) return
    this.#unstage(name)
    this.staged.set(name, { layer: this, name, template })
  }

  commit ({ name, template }: StagedChange): void {
    const previous = this.templates.get(name)
    if (previous !== undefined) this.compiler.release(previous)
    this.staged.delete(name)
    if (template === undefined) this.templates.delete(name)
    else this.templates.set(name, template)
  }

  /** Why the latest version under this name was not accepted. */
  refusal (name: string): Error | undefined {
    const { template, faults } = this.staged.get(name) ?? {}
    if (template !== undefined && faults !== undefined) return combine(faults, 'edit')
    return this.failures.get(name)?.fault
  }

  #unstage (name: string): void {
    const template = this.staged.get(name)?.template
    if (template !== undefined) this.compiler.release(template)
    this.staged.delete(name)
  }
}

function isVersionOf (entry: Entry, template: Template | undefined): boolean {
  return template !== undefined && template.source === entry.source && template.path === entry.path
}

function byNormalizedName (loaded: Entries): Map<string, Entry> {
  const entries = new Map<string, Entry>()
  for (const [written, entry] of loaded) {
    const name = normalizeName(written)
    const rival = entries.get(name)
    if (rival === undefined) entries.set(name, entry)
    else entries.set(name, { label: entry.label, error: sameNameError(rival.label) })
  }
  return entries
}

function unreadable (name: string, { label, error }: Entry): Error {
  const message = `Template "${label}" cannot be loaded: ${withoutPaths(messageOf(error))}`
  return Object.assign(new errors.FST_RENDER_COMPILE_FAILED(message, { cause: error }), { template: name })
}

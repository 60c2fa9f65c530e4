import { errors, messageOf } from '../base/errors.js'
import { normalizeName } from '../base/template-names.js'
import { combine, withoutPaths } from '../template/faults.js'
import { createTemplate, type Template } from '../template/template.js'
import { sameNameError, type Entries, type Entry } from './loaders/read-loader.js'

/** A version that compiles, or a removal, that has yet to be accepted. */
export interface Change {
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
  /** Each change to the store tries these again. */
  readonly waiting = new Map<string, Change>()
  /** What last failed to compile under each name, so that a fault is compiled and reported once. */
  readonly failures = new Map<string, { attempt: string, fault: Error }>()

  constructor (private readonly compiler: Compiler) {}

  /** Stages all that has changed, and gives the new faults. The names in `except` stay as they are. */
  loadAll (loaded: Entries, except: ReadonlySet<string>): Error[] {
    const entries = byNormalizedName(loaded)
    for (const name of [...this.templates.keys(), ...this.failures.keys(), ...this.waiting.keys()]) {
      if (!entries.has(name) && !except.has(name)) this.stage(name, undefined)
    }
    return [...entries].flatMap(([name, entry]) => except.has(name) ? [] : this.load(name, entry))
  }

  /** Compiles and stages an entry, unless it is known. It gives the fault, if that is new. */
  load (name: string, entry: Entry): Error[] {
    const attempt = entry.source ?? messageOf(entry.error)
    if (this.failures.get(name)?.attempt === attempt) return []
    this.failures.delete(name)
    if (isVersionOf(entry, this.waiting.get(name)?.template)) return []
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
      this.failures.set(name, { attempt, fault })
      return [fault]
    }
  }

  /** With no template, it stages a removal. */
  stage (name: string, template: Template | undefined): void {
    this.failures.delete(name)
    const waiting = this.waiting.get(name)
    if (waiting !== undefined && waiting.template === template) return
    this.#unstage(name)
    this.waiting.set(name, { layer: this, name, template })
  }

  commit ({ name, template }: Change): void {
    const previous = this.templates.get(name)
    if (previous !== undefined) this.compiler.release(previous)
    this.waiting.delete(name)
    if (template === undefined) this.templates.delete(name)
    else this.templates.set(name, template)
  }

  /** Why the latest version under this name was not accepted. */
  refusal (name: string): Error | undefined {
    const { template, faults } = this.waiting.get(name) ?? {}
    if (template !== undefined && faults !== undefined) return combine(faults, 'edit')
    return this.failures.get(name)?.fault
  }

  #unstage (name: string): void {
    const template = this.waiting.get(name)?.template
    if (template !== undefined) this.compiler.release(template)
    this.waiting.delete(name)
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

import { errors, messageOf } from '../base/errors.js'
import { normalizeName } from '../base/template-names.js'
import { combine, withoutPaths } from '../template/faults.js'
import { createTemplate, type Template } from '../template/template.js'
import type { Item, Snapshot } from './loaders/feed.js'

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

  /** Stages all that differs in a snapshot, and gives the new faults. The names in `except` stay as they are. */
  loadAll (snapshot: Snapshot, except: ReadonlySet<string> = new Set()): Error[] {
    const items = byName(snapshot)
    for (const name of [...this.templates.keys(), ...this.failures.keys(), ...this.waiting.keys()]) {
      if (!items.has(name) && !except.has(name)) this.stage(name, undefined)
    }
    return [...items].flatMap(([name, item]) => except.has(name) ? [] : this.load(name, item))
  }

  /** Compiles and stages an item, unless it is known. It gives the fault, if that is new. */
  load (name: string, item: Item): Error[] {
    const attempt = item.source ?? messageOf(item.error)
    if (this.failures.get(name)?.attempt === attempt) return []
    this.failures.delete(name)
    if (isVersionOf(item, this.waiting.get(name)?.template)) return []
    this.#unstage(name)
    if (isVersionOf(item, this.templates.get(name))) return []

    try {
      if (item.source === undefined) throw unreadable(name, item)
      const template = createTemplate(name, item.source, item.path, item.lastModified)
      this.compiler.prepare(template)
      this.stage(name, template)
      return []
    } catch (error) {
      const fault = Object.assign(error as Error, { path: item.path })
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

function isVersionOf (item: Item, template: Template | undefined): boolean {
  return template !== undefined && template.source === item.source && template.path === item.path
}

function byName (snapshot: Snapshot): Map<string, Item> {
  const items = new Map<string, Item>()
  for (const [written, item] of snapshot) {
    const name = normalizeName(written)
    const rival = items.get(name)
    if (rival === undefined) items.set(name, item)
    else items.set(name, { label: item.label, error: new Error(`"${rival.label}" has the same name`) })
  }
  return items
}

function unreadable (name: string, { label, error }: Item): Error {
  const message = `Template "${label}" cannot be loaded: ${withoutPaths(messageOf(error))}`
  return Object.assign(new errors.FST_RENDER_COMPILE_FAILED(message, { cause: error }), { template: name })
}

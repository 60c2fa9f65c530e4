import type { Template } from '../template/template.js'
import type { DefaultLocale, StoreView } from '../template/findings/store-view.js'
import { namesFoundBy } from './catalog.js'

/** What would serve under each changed name. `undefined` stands for a removal. */
export type Changes = ReadonlyMap<string, Template | undefined>

/** What the findings depend on, besides the templates. */
export interface Surroundings {
  defaultLocale: DefaultLocale | undefined
  previousLocale?: DefaultLocale
  layouts: readonly string[]
  /** The full names of templates that do not compile. Each has its own fault, so what includes it needs none. */
  broken?: ReadonlySet<string>
}

/** The store as it would be after some changes, or with none, as it is. It holds only until the store changes. */
export class Preview implements StoreView {
  #templates: Template[] | undefined
  /** Many templates name the same few partials. */
  readonly #found = new Map<string, readonly Template[]>()

  constructor (
    readonly serving: ReadonlyMap<string, Template>,
    private readonly surroundings: Surroundings,
    readonly changes: Changes = new Map()
  ) {}

  get defaultLocale (): DefaultLocale | undefined { return this.surroundings.defaultLocale }
  get previousLocale (): DefaultLocale | undefined { return this.surroundings.previousLocale }
  get layouts (): readonly string[] { return this.surroundings.layouts }

  get templates (): readonly Template[] {
    if (this.#templates === undefined) {
      const byName = new Map([...this.serving, ...this.changes])
      this.#templates = [...byName.values()].filter((template) => template !== undefined)
    }
    return this.#templates
  }

  /** The same store, with these changes in place of this preview's. */
  with (changes: Changes): Preview {
    return new Preview(this.serving, this.surroundings, changes)
  }

  has (name: string): boolean {
    return this.find(name).length > 0 || namesFoundBy(name).some((full) => this.surroundings.broken?.has(full))
  }

  find (name: string): readonly Template[] {
    const found = this.#found.get(name) ?? namesFoundBy(name).flatMap((full) => this.#get(full) ?? [])
    this.#found.set(name, found)
    return found
  }

  removed (name: string): string | undefined {
    return namesFoundBy(name).find((full) => this.serving.has(full) && this.#get(full) === undefined)
  }

  #get (fullName: string): Template | undefined {
    return this.changes.has(fullName) ? this.changes.get(fullName) : this.serving.get(fullName)
  }
}

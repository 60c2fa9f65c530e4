import QuickLRU from 'quick-lru'
import type { CacheStats, Format } from '../../types/core.js'
import type { Analysis } from '../template/analysis/analysis.js'
import type { Environment } from '../template/analysis/environment.js'
import { analyze, Compiled } from '../template/compile/compile.js'
import { copyReview, review } from '../template/findings/review.js'
import type { Template } from '../template/template.js'

/** Compiled functions by name and content hash. A miss compiles from the source in the store. */
export class Cache {
  readonly #functions: QuickLRU<string, Compiled>
  #size = 0
  #hits = 0
  #misses = 0
  #evictions = 0
  #compiles = 0

  constructor (
    private readonly maxSize: number, private readonly defaultFormat: Format, readonly environment: Environment
  ) {
    this.#functions = new QuickLRU({
      maxSize: maxSize || Infinity,
      onEviction: () => {
        this.#size--
        this.#evictions++
      }
    })
  }

  /** Gives the function for a render, and counts a hit or a miss. */
  get (template: Template): Compiled {
    const compiled = this.#functions.get(template.cacheKey)
    if (compiled !== undefined) {
      this.#hits++
      return compiled
    }
    this.#misses++
    return this.#keep(template, this.compile(template))
  }

  /** Compiles ahead of any render, and throws if that fails. It counts no hit or miss, and evicts nothing. */
  prepare (template: Template, isLazy = false): Compiled {
    const cached = this.#functions.peek(template.cacheKey)
    if (cached !== undefined) {
      copyReview(cached.template, template)
      return cached
    }
    const compiled = this.compile(template, isLazy)
    const isFull = this.maxSize > 0 && this.#size === this.maxSize
    return isFull ? compiled : this.#keep(template, compiled)
  }

  /** It throws if the template does not compile. */
  analyze (template: Template): Analysis {
    return analyze(template, template.format ?? this.defaultFormat, this.environment)
  }

  compile (template: Template, isLazy = false): Compiled {
    const analysis = this.analyze(template)
    const compiled = new Compiled(analysis, isLazy)
    review(analysis)
    this.#compiles++
    return compiled
  }

  set (template: Template, compiled: Compiled): void {
    if (!this.#functions.has(template.cacheKey)) this.#keep(template, compiled)
  }

  delete (template: Template): void {
    if (this.#functions.delete(template.cacheKey)) this.#size--
  }

  clear (): void {
    this.#functions.clear()
    this.#size = 0
  }

  stats (): CacheStats {
    return {
      size: this.#size,
      maxSize: this.maxSize,
      hits: this.#hits,
      misses: this.#misses,
      evictions: this.#evictions,
      compiles: this.#compiles
    }
  }

  #keep (template: Template, compiled: Compiled): Compiled {
    this.#size++
    this.#functions.set(template.cacheKey, compiled)
    // quick-lru holds up to twice its maxSize. Resizing trims it to the newest.
    if (this.maxSize > 0 && this.#size > this.maxSize) this.#functions.resize(this.maxSize)
    return compiled
  }
}

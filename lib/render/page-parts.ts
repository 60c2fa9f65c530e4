// What the templates of one page have marked as fragments, and have added to blocks.
import { errors } from '../base/errors.js'
import { nearest, suggest } from '../base/nearest.js'
import type { Snippet } from '../template/escape/writer.js'
import type { Stretch } from '../template/parse/program.js'
import { SourceText } from '../template/source-text.js'
import type { Template } from '../template/template.js'
import { failedAt } from './render-errors.js'

/** Where a template has written the name of a fragment or of a block. */
export interface Mention extends Stretch {
  template: Template
}

/**
 * A point in the page: the step at which each template included the next, from the page down.
 * Partials that await may finish in any order, and this puts their parts back in order.
 */
export type PagePosition = readonly number[]

interface Fragment {
  start: PagePosition
  end: PagePosition
  snippet: Snippet
}

interface Addition {
  position: PagePosition
  snippet: Snippet
  mention: Mention
}

const MAX_SHOWN_NAME = 100

export class PageParts {
  /** The fragment to answer with. `''` is the whole page without its layouts. */
  chosen: { name: string, mention?: Mention } | undefined
  /** Generated code sets this just before each call that takes such a name. */
  lastMention: Mention | undefined
  readonly #fragments = new Map<string, { mention?: Mention, met: Fragment[] }>()
  /** Those that no block has printed yet. */
  readonly #additions = new Map<string, Addition[]>()
  /** What each block has printed. That of a partial's own layout has the partial's position in its key. */
  readonly #printed = new Map<string, Addition[]>()

  choose (name: string): void {
    this.chosen = { name, mention: this.lastMention }
  }

  addFragment (name: string, fragment: Fragment, mention: Mention | undefined): void {
    if (!this.#fragments.has(name)) this.#fragments.set(name, { mention, met: [] })
    this.#fragments.get(name)?.met.push(fragment)
  }

  /** Each time that the render met the chosen fragment, as in a loop. One inside another is part of that. */
  snippetsOfChosen (): Snippet[] {
    const met = this.#fragments.get(this.chosen?.name ?? '')?.met ?? []
    const outermost: Fragment[] = []
    for (const fragment of met.sort((a, b) => compare(a.start, b.start))) {
      const last = outermost.at(-1)
      if (last === undefined || compare(fragment.start, last.end) > 0) outermost.push(fragment)
    }
    return outermost.map(({ snippet }) => snippet)
  }

  chosenNotMet (page: Template): Error {
    const { name, mention } = this.chosen as { name: string, mention?: Mention }
    const names = [...this.#fragments.keys()]
    const shown = name.slice(0, MAX_SHOWN_NAME)
    const others = names.length === 0 ? '. It met none at all' : `. It met ${names.slice(0, 10).join(', ')}`
    const reason = `the render met no fragment "${shown}"${suggest(shown, names) || others}`
    // A call's option has no line of its own.
    const meant = this.#fragments.get(nearest(shown, names) ?? names[0])
    return failure(errors.FST_RENDER_TEMPLATE_NOT_FOUND, reason, mention ?? meant?.mention ?? startOf(page))
  }

  addToBlock (name: string, addition: Addition): void {
    if (!this.#additions.has(name)) this.#additions.set(name, [])
    this.#additions.get(name)?.push(addition)
  }

  /** For a block that the layout of `owner` prints. A partial's own layout takes only what that partial has added. */
  takeAdditions (name: string, owner: PagePosition): Snippet[] {
    const waiting = this.#additions.get(name)
    const key = owner.length === 0 ? name : JSON.stringify([name, owner])
    const printed = this.#printed.get(key) ?? []
    this.#printed.set(key, printed)
    if (waiting === undefined) return []

    this.#additions.set(name, waiting.filter(({ position }) => !startsWith(position, owner)))
    for (const addition of waiting) if (startsWith(addition.position, owner)) printed.push(addition)
    printed.sort((a, b) => compare(a.position, b.position))
    return [...new Map(printed.map(({ snippet }) => [snippet.text, snippet])).values()]
  }

  assertNoneLost (): void {
    for (const [name, waiting] of this.#additions) {
      const printed = this.#printed.get(name)
      const texts = new Set(printed?.map(({ snippet }) => snippet.text))
      const late = printed && waiting.find(({ snippet }) => !texts.has(snippet.text))
      if (late === undefined) continue
      const wayOut = 'Include this partial from the page, or add to a block that comes later'
      const reason = `the block "${name}" was already printed. ${wayOut}`
      throw failure(errors.FST_RENDER_EXECUTION_FAILED, reason, late.mention)
    }
  }
}

export function startOf (template: Template): Mention {
  return { template, start: 0, end: 0 }
}

function compare (a: PagePosition, b: PagePosition): number {
  const at = a.findIndex((step, i) => step !== b[i])
  return at === -1 || at === b.length ? a.length - b.length : a[at] - b[at]
}

function startsWith (position: PagePosition, start: PagePosition): boolean {
  return start.every((step, i) => step === position[i])
}

function failure (Coded: Parameters<typeof failedAt>[0], reason: string, { template, start, end }: Mention): Error {
  return failedAt(Coded, reason, template, new SourceText(template.source).range(start, end))
}

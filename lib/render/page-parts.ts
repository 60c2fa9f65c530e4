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

interface Additions {
  /** By their text. */
  snippets: Map<string, Snippet>
  /** The first that came after the block was last printed. */
  late?: Mention
}

const MAX_SHOWN_NAME = 100

export class PageParts {
  /** The fragment to answer with. `''` is the whole page without its layouts. */
  chosen: { name: string, mention?: Mention } | undefined
  /** Generated code sets this just before each call that takes such a name. */
  lastMention: Mention | undefined
  readonly #fragments = new Map<string, { mention?: Mention, snippets: Snippet[] }>()
  readonly #additions = new Map<string, Additions>()
  readonly #printedBlocks = new Set<string>()

  choose (name: string): void {
    this.chosen = { name, mention: this.lastMention }
  }

  /** Gives the function that takes the fragment's output. That replaces any fragment of the same name inside it. */
  beginFragment (name: string): (snippet: Snippet) => void {
    const fragment = this.#fragments.get(name) ?? { mention: this.lastMention, snippets: [] }
    this.#fragments.set(name, fragment)
    const earlier = fragment.snippets.length
    return (snippet) => fragment.snippets.splice(earlier, Infinity, snippet)
  }

  /** Each time that the render met the chosen fragment, as in a loop. */
  snippetsOfChosen (page: Template): Snippet[] {
    const { name, mention } = this.chosen as { name: string, mention?: Mention }
    const fragment = this.#fragments.get(name)
    if (fragment !== undefined) return fragment.snippets

    const names = [...this.#fragments.keys()]
    const shown = name.slice(0, MAX_SHOWN_NAME)
    const others = names.length === 0 ? '. It met none at all' : `. It met ${names.slice(0, 10).join(', ')}`
    const reason = `the render met no fragment "${shown}"${suggest(shown, names) || others}`
    // A call's option has no line of its own.
    const meant = this.#fragments.get(nearest(shown, names) ?? names[0])
    throw failure(errors.FST_RENDER_TEMPLATE_NOT_FOUND, reason, mention ?? meant?.mention ?? startOf(page))
  }

  addToBlock (name: string, snippet: Snippet, mention: Mention): void {
    const additions = this.#additions.get(name) ?? { snippets: new Map<string, Snippet>() }
    this.#additions.set(name, additions)
    if (additions.snippets.has(snippet.text)) return
    additions.snippets.set(snippet.text, snippet)
    if (this.#printedBlocks.has(name)) additions.late ??= mention
  }

  /** For the block that is being printed. */
  takeAdditions (name: string): Snippet[] {
    this.#printedBlocks.add(name)
    const additions = this.#additions.get(name)
    if (additions !== undefined) additions.late = undefined
    return [...additions?.snippets.values() ?? []]
  }

  assertNoneLost (): void {
    for (const [name, { late }] of this.#additions) {
      if (late === undefined) continue
      const wayOut = 'Include this partial from the page, or add to a block that comes later'
      throw failure(errors.FST_RENDER_EXECUTION_FAILED, `the block "${name}" was already printed. ${wayOut}`, late)
    }
  }
}

export function startOf (template: Template): Mention {
  return { template, start: 0, end: 0 }
}

function failure (Coded: Parameters<typeof failedAt>[0], reason: string, { template, start, end }: Mention): Error {
  return failedAt(Coded, reason, template, new SourceText(template.source).range(start, end))
}

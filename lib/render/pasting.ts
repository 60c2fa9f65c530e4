// What `<%~ %>` writes. Most values are written as they are. But a snippet, such as an include's output,
// is escaped again for where it lands, and an XPath match is the client's data.
import { asCollection } from '../data/json.js'
import { XmlMatch } from '../data/xml/match.js'
import { Refusal } from '../template/escape/escaping-context.js'
import { Attributes } from '../template/escape/html/attributes.js'
import { SafeHtml, toText, TranslatedHtml } from '../template/escape/value-text.js'
import type { Writer } from '../template/escape/writer.js'
import type { Snippets } from './snippets.js'

/** The running template that is written to. */
export interface PasteTarget {
  readonly out: Writer
  readonly render: { readonly snippets: Snippets | undefined }
  /** Whether an element that is copied here may fall under a default namespace. */
  readonly mayHaveDefaultNamespace: boolean
}

export function writeRaw (target: PasteTarget, given: unknown): void {
  const value = asCollection(given)
  const { out } = target
  if (value instanceof TranslatedHtml || value instanceof Attributes) return out.value(value)
  if (isMatches(value)) return copyMatches(target, [value].flat())
  // `xpathAll` has found nothing, and `[]` is no XML.
  if (Array.isArray(value) && value.length === 0 && out.format === 'xml' && out.context.isOpen) return

  const text = toText(value)
  if (text === '') return
  if (value instanceof SafeHtml || !pasteIfSnippet(target, text)) out.raw(text)
}

/**
 * Writes a value that may be a snippet, or a string computed from the snippets of `origins`. In a computed
 * string, values can no longer be told from markup. So it cannot be escaped again, and must fit here as it is.
 */
export function writeDerived (target: PasteTarget, origins: readonly string[] | undefined, given: unknown): void {
  const value = asCollection(given)
  if (value instanceof SafeHtml || value instanceof Attributes || isMatches(value)) return writeRaw(target, value)
  const text = toText(value)
  if (typeof value === 'string' && pasteIfSnippet(target, text)) return
  if (text === '') return

  const { format, context } = target.out
  const misfit = target.render.snippets?.formatsOf(origins).find((held) => !context.isOpen || held !== format)
  if (misfit !== undefined && format !== 'txt' && format !== 'md') {
    throw new Refusal(
      `this string is made from ${misfit} output, which is not escaped for ${context.name} in ${format}. ` +
      'Write the include or block unchanged, escape it with <%= %>, or vouch for it with htmlSafe()'
    )
  }
  target.out.raw(text)
}

function pasteIfSnippet ({ out, render }: PasteTarget, text: string): boolean {
  const snippet = render.snippets?.find(text)
  if (snippet !== undefined) out.paste(snippet)
  return snippet !== undefined
}

function isMatches (value: unknown): value is XmlMatch | XmlMatch[] {
  if (!Array.isArray(value)) return value instanceof XmlMatch
  return value.length > 0 && value.every((item) => item instanceof XmlMatch)
}

/** Matches come from a client, so they are markup only between XML's elements. */
function copyMatches (target: PasteTarget, matches: readonly XmlMatch[]): void {
  const { out } = target
  for (const match of matches) {
    if (out.format !== 'xml') out.value(match)
    else if (out.context.isOpen) out.raw(match.toMarkup(target.mayHaveDefaultNamespace))
    else out.value(out.context.traits.holdsDocument === true ? match.toMarkup() : match)
  }
}

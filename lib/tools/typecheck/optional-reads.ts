// Which fields a template knows to be missing at times, and which it adds by itself.
import type { AnyNode } from 'acorn'
import type { Analysis } from '../../template/analysis/analysis.js'
import { guardOf } from '../../template/analysis/guards.js'
import { fieldOf, literalText } from '../../template/parse/ast.js'

/** How the template writes a name or a field below one, such as `push.commits[0].id`. */
export function spellingOf (node: AnyNode): string | undefined {
  if (node.type === 'Identifier') return node.name
  if (node.type === 'ChainExpression') return spellingOf(node.expression)
  if (node.type !== 'MemberExpression') return undefined

  const owner = spellingOf(node.object)
  if (owner === undefined) return undefined
  const field = fieldOf(node)
  if (field !== undefined) return `${owner}.${field}`
  const index = node.property.type === 'Literal' ? node.property.raw : spellingOf(node.property)
  return `${owner}[${index ?? '…'}]`
}

export class OptionalReads {
  readonly #analysis: Analysis
  readonly #guardedPaths: Set<string | undefined>
  readonly #addedFields: Set<string | undefined>

  constructor (analysis: Analysis) {
    this.#analysis = analysis
    const members = analysis.nodes('MemberExpression')
    const guarded = members.filter((node) => this.#hasFallback(node)).flatMap((node) => spellingOf(node) ?? [])
    const tested = analysis.nodes('BinaryExpression')
      .filter(({ operator }) => operator === 'in')
      .map(({ left, right }) => `${spellingOf(right)}.${literalText(left)}`)
    this.#guardedPaths = new Set([...guarded, ...tested])
    this.#addedFields = new Set(members.filter((node) => analysis.isWritten(node)).map(fieldOf))
  }

  /** One guard counts for the whole template, as in `if (push?.note) upper(push.note)`. */
  mayBeMissing (node: AnyNode): boolean {
    return this.#hasFallback(node) || this.#guardedPaths.has(spellingOf(node))
  }

  /** Whether the template assigns to a field of this name. */
  isAdded (field: string): boolean {
    return this.#addedFields.has(field)
  }

  #hasFallback (node: AnyNode): boolean {
    return guardOf(node, this.#analysis) === 'fallback'
  }
}

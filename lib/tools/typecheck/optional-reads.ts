// Which fields a template knows to be missing at times, and which it adds by itself.
import type { AnyNode } from 'acorn'
import { fieldOf, literalText } from '../../template/parse/ast.js'
import type { Code } from '../../template/analysis/analysis.js'
import { isWritten } from './variables.js'

/** Such as `push.commits[0].id`, if `node` is a name or a field below one. */
export function writtenPath (node: AnyNode): string | undefined {
  if (node.type === 'Identifier') return node.name
  if (node.type === 'ChainExpression') return writtenPath(node.expression)
  if (node.type !== 'MemberExpression') return undefined

  const owner = writtenPath(node.object)
  if (owner === undefined) return undefined
  const field = fieldOf(node)
  if (field !== undefined) return `${owner}.${field}`
  const index = node.property.type === 'Literal' ? node.property.raw : writtenPath(node.property)
  return `${owner}[${index ?? '…'}]`
}

/** Whether `node` is read with `?.` or `??`, or given to `defaultTo`. */
export function isGuarded (code: Code, node: AnyNode): boolean {
  if (node.type === 'MemberExpression' && node.optional) return true
  const user = code.userOf(node)
  const isFirst = user?.start === node.start
  switch (user?.type) {
    case 'MemberExpression':
      return user.optional && user.property !== node
    case 'CallExpression':
      if (code.builtIn(user.callee) === 'defaultTo') return user.arguments[0].end >= node.end
      return user.optional && isFirst
    case 'LogicalExpression':
      return user.operator === '??' && (user.left.end >= node.end || isGuarded(code, user))
    default:
      return false
  }
}

export class OptionalReads {
  readonly #code: Code
  readonly #guardedPaths: Set<string | undefined>
  readonly #addedFields: Set<string | undefined>

  constructor (code: Code) {
    this.#code = code
    const members = code.nodes('MemberExpression')
    const guarded = members.filter((node) => isGuarded(code, node)).flatMap((node) => writtenPath(node) ?? [])
    const tested = code.nodes('BinaryExpression').filter(({ operator }) => operator === 'in').map(({ left, right }) => {
      return `${writtenPath(right)}.${literalText(left)}`
    })
    this.#guardedPaths = new Set([...guarded, ...tested])
    this.#addedFields = new Set(members.filter((node) => isWritten(code, node)).map(fieldOf))
  }

  /** One guard counts for the whole template, as in `if (push?.note) upper(push.note)`. */
  mayBeMissing (node: AnyNode): boolean {
    return isGuarded(this.#code, node) || this.#guardedPaths.has(writtenPath(node))
  }

  /** Whether the template assigns to a field of this name. */
  isAdded (field: string): boolean {
    return this.#addedFields.has(field)
  }
}

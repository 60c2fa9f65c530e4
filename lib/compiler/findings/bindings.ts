// What each name in a template refers to.
import type { AnyNode, Identifier } from 'acorn'
import { fullAncestor } from 'acorn-walk'
import type { Scope as LexicalScope, Variable } from 'eslint-scope'
import { eslintScope } from '../../base/libraries.js'
import type { Program } from '../program.js'

export class Bindings {
  /** The identifiers that the template does not declare, each with the scope that it stands in. */
  readonly free = new Map<Identifier, LexicalScope>()
  readonly #variables = new Map<unknown, Variable>()
  readonly #parents = new Map<AnyNode, AnyNode | undefined>()

  constructor (program: Program) {
    const options = { ecmaVersion: 2026, ignoreEval: true, optimistic: true, fallback: 'iteration' }
    for (const scope of eslintScope().analyze(program.script as never, options as never).scopes) {
      for (const { identifier, resolved } of scope.references) {
        // The global scope holds only the function around the template.
        if (resolved === null || resolved.scope.type === 'global') this.free.set(identifier as Identifier, scope as LexicalScope)
        else this.#variables.set(identifier, resolved as Variable)
      }
    }
    fullAncestor(program.body, (node, _state, ancestors) => { this.#parents.set(node, ancestors.at(-2)) })
  }

  /** The name, if `node` is an identifier that the template does not declare. */
  freeName (node: AnyNode | null | undefined): string | undefined {
    return node?.type === 'Identifier' && this.free.has(node) ? node.name : undefined
  }

  variableOf (node: AnyNode): Variable | undefined {
    return this.#variables.get(node)
  }

  parentOf (node: AnyNode): AnyNode | undefined {
    return this.#parents.get(node)
  }

  isCalled (node: AnyNode): boolean {
    const parent = this.parentOf(node)
    return parent?.type === 'CallExpression' && parent.callee === node
  }

  /** Whether a `catch` would take what `node` throws. */
  isTried (node: AnyNode): boolean {
    const parent = this.parentOf(node)
    return parent !== undefined && ((parent.type === 'TryStatement' && parent.block === node && Boolean(parent.handler)) || this.isTried(parent))
  }
}

/** The text of a string literal, or of a template literal with nothing in it. */
export function literalText (node: AnyNode | undefined): string | undefined {
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0) return node.quasis[0].value.cooked ?? undefined
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined
}

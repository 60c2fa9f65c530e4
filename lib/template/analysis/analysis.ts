// One template's syntax tree, with what each name in it refers to. It is what a rule looks at.
import type { AnyNode, CallExpression, Identifier } from 'acorn'
import { fullAncestor } from 'acorn-walk'
import type { Scope as LexicalScope, Variable } from 'eslint-scope'
import type { Format } from '../../../types/core.js'
import { eslintScope } from '../../base/libraries.js'
import type { PlacedValue } from './escaping-contexts.js'
import type { Parsed } from '../compile/compile.js'
import type { Remark } from '../faults.js'
import type { Scope } from '../compile/generate.js'
import type { Program } from '../parse/program.js'
import { fieldOf, type NodeOf } from '../parse/ast.js'
import type { Template } from '../template.js'

/** A field that the code names, by `a.b`, `a['b']` or `const { b } = a`. */
export interface FieldRead {
  owner: AnyNode
  field: string
  node: AnyNode
}

const ANALYSIS = { ecmaVersion: 2026, ignoreEval: true, optimistic: true, fallback: 'iteration' }

export class Code {
  readonly template: Template
  readonly format: Format
  readonly program: Program
  readonly placedValues: readonly PlacedValue[]
  readonly endPlaces: Parsed['endPlaces']
  readonly scope: Scope
  /** The identifiers that the template does not declare, each with the scope that it stands in. */
  readonly free = new Map<Identifier, LexicalScope>()
  readonly fieldReads: readonly FieldRead[]
  readonly #freeByName = new Map<string, Identifier[]>()
  readonly #byType = new Map<string, AnyNode[]>()
  readonly #variables = new Map<unknown, Variable>()
  readonly #parents = new Map<AnyNode, AnyNode | undefined>()

  constructor ({ template, format, program, placedValues, endPlaces }: Parsed, scope: Scope) {
    this.template = template
    this.format = format
    this.program = program
    this.placedValues = placedValues
    this.endPlaces = endPlaces
    this.scope = scope

    for (const lexical of eslintScope().analyze(program.script as never, ANALYSIS as never).scopes) {
      for (const { identifier, resolved } of lexical.references) {
        // The global scope holds only the function around the template.
        const isDeclared = resolved !== null && resolved.scope.type !== 'global'
        if (isDeclared) this.#variables.set(identifier, resolved as Variable)
        else this.free.set(identifier as Identifier, lexical as LexicalScope)
      }
    }
    for (const node of this.free.keys()) addTo(this.#freeByName, node.name, node)
    fullAncestor(program.body, (node, _state, ancestors) => {
      this.#parents.set(node, ancestors.at(-2))
      addTo(this.#byType, node.type, node)
    })
    this.fieldReads = this.nodes('MemberExpression', 'VariableDeclarator').flatMap(fieldReadsOf)
  }

  remark (node: AnyNode, message: string): Remark {
    return { line: this.lineOf(node), message }
  }

  lineOf (node: AnyNode): number {
    return this.program.lineAt(node.start)
  }

  nodes<Type extends AnyNode['type']> (...types: Type[]): Array<NodeOf<Type>> {
    return types.flatMap((type) => this.#byType.get(type) ?? []) as Array<NodeOf<Type>>
  }

  parentOf (node: AnyNode): AnyNode | undefined {
    return this.#parents.get(node)
  }

  /** The node that takes the value of `node`, looking through `await` and `?.`. */
  userOf (node: AnyNode): AnyNode | undefined {
    const parent = this.parentOf(node)
    return parent?.type === 'AwaitExpression' || parent?.type === 'ChainExpression' ? this.userOf(parent) : parent
  }

  variableOf (node: AnyNode): Variable | undefined {
    return this.#variables.get(node)
  }

  /** The name, if `node` is an identifier that the template does not declare. */
  freeName (node: AnyNode | null | undefined): string | undefined {
    return node?.type === 'Identifier' && this.free.has(node) ? node.name : undefined
  }

  /** Such as `request.params.id`, if `node` is a name that the template does not declare, or a field below one. */
  pathOf (node: AnyNode): string | undefined {
    if (node.type === 'ChainExpression') return this.pathOf(node.expression)
    if (node.type !== 'MemberExpression') return this.freeName(node)
    const [owner, field] = [this.pathOf(node.object), fieldOf(node)]
    return owner === undefined || field === undefined ? undefined : `${owner}.${field}`
  }

  /** Where the template uses these names without declaring them. A name that the app has replaced does not count. */
  uses (...names: string[]): Identifier[] {
    return names.flatMap((name) => this.scope.replaced.has(name) ? [] : this.#freeByName.get(name) ?? [])
  }

  /** The calls of these built-in helpers. */
  calls (...helpers: string[]): CallExpression[] {
    return this.uses(...helpers).flatMap((node) => this.callOf(node) ?? [])
  }

  /** The calls of a method of `response`, or of another name that the template does not declare. */
  methodCalls (owner: string, method: string): CallExpression[] {
    return this.uses(owner).flatMap((node) => {
      const member = this.parentOf(node)
      return member !== undefined && fieldOf(member) === method ? this.callOf(member) ?? [] : []
    })
  }

  /** The call, if `node` is the function that it calls. */
  callOf (node: AnyNode): CallExpression | undefined {
    const parent = this.parentOf(node)
    return parent?.type === 'CallExpression' && parent.callee === node ? parent : undefined
  }

  /** The name, if `node` stands for a built-in helper. */
  builtIn (node: AnyNode): string | undefined {
    const name = this.freeName(node) ?? ''
    return Object.hasOwn(this.scope.helpers, name) && !this.scope.replaced.has(name) ? name : undefined
  }

  isAssigned (node: AnyNode): boolean {
    const parent = this.parentOf(node)
    return parent?.type === 'AssignmentExpression' && parent.left === node
  }

  /** Whether `node` is a whole statement, so that nothing takes its value. */
  isDropped (node: AnyNode): boolean {
    return this.userOf(node)?.type === 'ExpressionStatement'
  }

  /** Whether a `catch` would take what `node` throws. */
  isTried (node: AnyNode): boolean {
    const parent = this.parentOf(node)
    if (parent === undefined) return false
    const isCaught = parent.type === 'TryStatement' && parent.block === node && Boolean(parent.handler)
    return isCaught || this.isTried(parent)
  }
}

function addTo<Item> (lists: Map<string, Item[]>, key: string, item: Item): void {
  const list = lists.get(key)
  if (list === undefined) lists.set(key, [item])
  else list.push(item)
}

function fieldReadsOf (node: NodeOf<'MemberExpression' | 'VariableDeclarator'>): FieldRead[] {
  const read = (owner: AnyNode, at: AnyNode): FieldRead[] => {
    const field = fieldOf(at)
    return field === undefined ? [] : [{ owner, field, node: at }]
  }
  if (node.type === 'MemberExpression') return read(node.object, node)
  const { id, init } = node
  return id.type === 'ObjectPattern' && init ? id.properties.flatMap((property) => read(init, property)) : []
}

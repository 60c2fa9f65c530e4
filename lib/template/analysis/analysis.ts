// One version of a template, parsed and with its names resolved. The other files here answer their questions from it.
import type { AnyNode, CallExpression, Identifier } from 'acorn'
import { fullAncestor } from 'acorn-walk'
import type { Format } from '../../../types/core.js'
import { awaitedBy, fieldOf, isFunction, literalText, type FunctionNode, type NodeOf } from '../parse/ast.js'
import { Program, type Stretch } from '../parse/program.js'
import type { Range } from '../source-text.js'
import type { Template } from '../template.js'
import { Bindings, type Binding } from './bindings.js'
import type { BuiltIn, Environment } from './environment.js'
import type { Declaration } from './facts.js'
import { RESPONSE_METHODS } from './response-methods.js'
import { GLOBAL_FUNCTIONS, METHODS } from './standard-library.js'

/** A field that the code names, by `a.b`, `a['b']` or `const { b } = a`. */
export interface FieldRead {
  owner: AnyNode
  field: string
  node: NodeOf<'MemberExpression' | 'Property'>
}

/** It is large, so nothing keeps it once the template is compiled. */
export class Analysis {
  readonly program: Program
  readonly bindings: Bindings
  /** Every node of the template, inner ones first. */
  readonly allNodes: AnyNode[] = []
  readonly fieldReads: readonly FieldRead[]
  readonly #byType = new Map<string, AnyNode[]>()
  readonly #parents = new Map<AnyNode, AnyNode | undefined>()
  readonly #answers = new Map<unknown, unknown>()

  /** It throws a `SourceFault` for bad syntax. */
  constructor (readonly template: Template, readonly format: Format, readonly environment: Environment) {
    this.program = new Program(template)
    fullAncestor(this.program.body, (node, _state, ancestors) => {
      this.allNodes.push(node)
      this.#parents.set(node, ancestors.at(-2))
      if (this.#byType.get(node.type)?.push(node) === undefined) this.#byType.set(node.type, [node])
    })
    this.bindings = new Bindings(this.program, environment, (use) => this.callOf(use) !== undefined)
    this.fieldReads = this.nodes('MemberExpression', 'VariableDeclarator').flatMap(fieldReadsOf)
  }

  /** Keeps the answer to a question, so that all who ask it share the work. */
  once<Answer> (question: (analysis: Analysis) => Answer): Answer {
    if (!this.#answers.has(question)) this.#answers.set(question, question(this))
    return this.#answers.get(question) as Answer
  }

  nodes<Type extends AnyNode['type']> (...types: Type[]): ReadonlyArray<NodeOf<Type>> {
    const lists = types.map((type) => this.#byType.get(type) ?? []) as Array<Array<NodeOf<Type>>>
    return lists.length === 1 ? lists[0] : lists[0].concat(...lists.slice(1))
  }

  get functions (): readonly FunctionNode[] {
    return this.nodes('FunctionDeclaration', 'FunctionExpression', 'ArrowFunctionExpression')
  }

  /** The statements of each block and each `case`. */
  get statementLists (): AnyNode[][] {
    return this.nodes('BlockStatement', 'SwitchCase').map((node) => 'body' in node ? node.body : node.consequent)
  }

  /** Whether the template awaits at its top level. */
  get isAsync (): boolean {
    const awaiting = [...this.nodes('AwaitExpression'), ...this.nodes('ForOfStatement').filter((loop) => loop.await)]
    return awaiting.some((node) => this.functionAround(node) === undefined)
  }

  rangeOf (node: Stretch): Range {
    return this.program.rangeOf(node)
  }

  /** Of the name alone: the `b` of `a.b` or of `{ b: 1 }`, or what stands between the quotes of a text. */
  rangeOfName (node: AnyNode): Range {
    if (node.type === 'MemberExpression') return this.rangeOfName(node.property)
    if (node.type === 'Property') return this.rangeOfName(node.key)
    return this.rangeOf(literalText(node) === undefined ? node : { start: node.start + 1, end: node.end - 1 })
  }

  parentOf (node: AnyNode): AnyNode | undefined {
    return this.#parents.get(node)
  }

  /** The node that takes the value of `node`, looking through `await` and `?.`. */
  userOf (node: AnyNode): AnyNode | undefined {
    const parent = this.parentOf(node)
    return parent?.type === 'AwaitExpression' || parent?.type === 'ChainExpression' ? this.userOf(parent) : parent
  }

  functionAround (node: AnyNode): FunctionNode | undefined {
    let outer = this.parentOf(node)
    while (outer !== undefined && !isFunction(outer)) outer = this.parentOf(outer)
    return outer
  }

  /** The call, if `node` is the function that it calls. */
  callOf (node: AnyNode): CallExpression | undefined {
    const parent = this.parentOf(node)
    return parent?.type === 'CallExpression' && parent.callee === node ? parent : undefined
  }

  /** Whether `node` is a whole statement, so that nothing takes its value. */
  isDropped (node: AnyNode): boolean {
    return this.userOf(node)?.type === 'ExpressionStatement'
  }

  /** Whether `node` is what an assignment, an update, a declaration, a loop or `delete` changes. */
  isWritten (node: AnyNode): boolean {
    const parent = this.userOf(node)
    switch (parent?.type) {
      case 'AssignmentExpression': case 'AssignmentPattern': case 'ForInStatement': case 'ForOfStatement':
        return parent.left === node
      case 'UnaryExpression': return parent.operator === 'delete'
      case 'VariableDeclarator': return parent.id === node
      case 'ObjectPattern': return !parent.properties.some((property) => 'key' in property && property.key === node)
      case 'UpdateExpression': case 'ArrayPattern': case 'RestElement': return true
      default: return false
    }
  }

  /** Whether a `catch` would take what `node` throws. */
  isTried (node: AnyNode): boolean {
    const parent = this.parentOf(node)
    if (parent === undefined) return false
    const isCaught = parent.type === 'TryStatement' && parent.block === node && Boolean(parent.handler)
    return isCaught || this.isTried(parent)
  }

  /** The binding, if `node` names one of the template's own variables. */
  variableOf (node: AnyNode): Binding | undefined {
    const binding = this.bindings.of(node)
    return binding?.kind === 'variable' ? binding : undefined
  }

  /** The name, if `node` stands for `it`, `request`, `response`, `meta`, a built-in or a global. */
  knownName (node: AnyNode): string | undefined {
    const binding = this.bindings.of(node)
    return binding !== undefined && isKnown(binding) ? binding.name : undefined
  }

  /** Where the template uses these known names. */
  uses (...names: string[]): Identifier[] {
    return names.flatMap((name) => {
      const binding = this.bindings.free.get(name)
      return binding !== undefined && isKnown(binding) ? binding.uses : []
    })
  }

  /** If `node` stands for a built-in helper. */
  builtInOf (node: AnyNode): BuiltIn | undefined {
    const binding = this.bindings.of(node)
    return binding?.kind === 'built-in' ? binding.builtIn : undefined
  }

  /** What is declared about the function that `node` calls, looking through an `await`. */
  calleeOf (node: AnyNode | undefined): Declaration | undefined {
    const call = node && awaitedBy(node)
    if (call?.type !== 'CallExpression' && call?.type !== 'NewExpression') return undefined
    const { callee } = call
    if (callee.type !== 'MemberExpression') {
      return this.builtInOf(callee) ?? GLOBAL_FUNCTIONS.get(this.knownName(callee) ?? '')
    }

    const method = fieldOf(callee) ?? ''
    const owner = this.knownName(callee.object)
    if (owner === undefined || owner === 'it') return METHODS.get(method)
    const name = `${owner}.${method}`
    return RESPONSE_METHODS.get(name) ?? GLOBAL_FUNCTIONS.get(name) ?? GLOBAL_FUNCTIONS.get(`${owner}.*`)
  }

  /** The function that `node` names, if the template declares it. */
  ownFunctionOf (node: AnyNode): FunctionNode | undefined {
    const value = this.variableOf(node)?.value
    return value !== undefined && isFunction(value) ? value : undefined
  }

  isUndefined (node: AnyNode): boolean {
    return this.knownName(node) === 'undefined' || (node.type === 'UnaryExpression' && node.operator === 'void')
  }
}

function isKnown ({ kind }: Binding): boolean {
  return kind === 'render' || kind === 'built-in' || kind === 'global'
}

function fieldReadsOf (node: NodeOf<'MemberExpression' | 'VariableDeclarator'>): FieldRead[] {
  const read = (owner: AnyNode, at: AnyNode): FieldRead[] => {
    const field = fieldOf(at)
    return field === undefined ? [] : [{ owner, field, node: at as FieldRead['node'] }]
  }
  if (node.type === 'MemberExpression') return read(node.object, node)
  const { id, init } = node
  return id.type === 'ObjectPattern' && init ? id.properties.flatMap((property) => read(init, property)) : []
}

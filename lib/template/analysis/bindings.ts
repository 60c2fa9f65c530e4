// Resolves each name in a template, once. All later code asks the binding, and never the spelling.
import type { AnyNode, Identifier } from 'acorn'
import type { Reference, Scope, Variable } from 'eslint-scope'
import { eslintScope } from '../../base/libraries.js'
import type { Program } from '../parse/program.js'
import { RENDER_NAMES, type BuiltIn, type Environment } from './environment.js'

export interface Binding {
  name: string
  /** `render` is for `it`, `request`, `response` and `meta`, and `app` for one of the app's helpers. */
  kind: 'variable' | 'render' | 'built-in' | 'app' | 'global' | 'unknown'
  /** Each use of the name, also those that only assign to it. */
  uses: Identifier[]
  reads: Identifier[]
  /** The names in its declarations, and on the left of its assignments. */
  writes: Identifier[]
  /** What a variable is declared with, as in `const a = 1` and `function a () {}`. */
  value?: AnyNode
  /** The built-in that the name holds, at least until the template assigns to it. */
  builtIn?: BuiltIn
  isConstant?: boolean
  isParameter?: boolean
  isReassigned?: boolean
}

const OPTIONS = { ecmaVersion: 2026, ignoreEval: true, optimistic: true, fallback: 'iteration' }

export class Bindings {
  /** Those that the template does not declare, by name. */
  readonly free = new Map<string, Binding>()
  readonly variables: Binding[] = []
  /** The top-level `var`s, by name. Such a one begins with the value that its name has outside. */
  readonly hoisted = new Map<string, Binding>()
  readonly #byNode = new Map<AnyNode, Binding>()
  readonly #scopes = new Map<AnyNode, Scope>()

  constructor (program: Program, environment: Environment, isCalled: (use: Identifier) => boolean) {
    // The outermost scope holds only the function around the template.
    const [, top, ...inner] = eslintScope().analyze(program.script as never, OPTIONS as never).scopes as Scope[]
    // `var it` declares nothing new, since `it` is that function's parameter.
    const isOwn = ({ name, scope }: Variable): boolean => scope !== top || name !== 'it'

    for (const scope of [top, ...inner]) {
      for (const variable of scope.variables as Variable[]) if (isOwn(variable)) this.#addVariable(variable)
    }
    for (const scope of [top, ...inner]) {
      for (const reference of scope.references as Reference[]) {
        if (!this.#byNode.has(reference.identifier as AnyNode)) this.#addFree(reference)
        this.#scopes.set(reference.identifier as AnyNode, scope)
      }
    }
    for (const binding of this.free.values()) binding.kind = kindOf(binding, environment, isCalled)

    for (const { name, identifiers } of top.variables) {
      const binding = this.of(identifiers[0] as AnyNode)
      if (binding !== undefined) this.hoisted.set(name, binding)
    }
    for (const binding of [...this.free.values(), ...this.hoisted.values()]) {
      binding.builtIn = builtInOf(binding, environment)
    }
  }

  of (node: AnyNode): Binding | undefined {
    return this.#byNode.get(node)
  }

  /** The variables that can be named where `use` stands, innermost first. */
  visibleAt (use: Identifier): Binding[] {
    const variables: Variable[] = []
    for (let scope = this.#scopes.get(use); scope?.upper; scope = scope.upper as Scope) {
      variables.push(...scope.variables as Variable[])
    }
    return variables.flatMap(({ identifiers }) => this.of(identifiers[0] as AnyNode) ?? [])
  }

  #addVariable ({ name, defs, identifiers, references }: Variable): void {
    const [definition] = defs
    const binding: Binding = {
      name,
      kind: 'variable',
      uses: [],
      reads: [],
      writes: [...identifiers] as Identifier[],
      value: definition && declaredValue(definition.type, definition.node as AnyNode),
      isConstant: definition?.type === 'Variable' && definition.parent.kind === 'const',
      isParameter: definition?.type === 'Parameter',
      isReassigned: defs.length > 1
    }
    for (const identifier of binding.writes) this.#byNode.set(identifier, binding)
    for (const reference of references as Reference[]) this.#addUse(binding, reference)
    this.variables.push(binding)
  }

  #addFree (reference: Reference): void {
    const { name } = reference.identifier
    const binding = this.free.get(name) ?? { name, kind: 'unknown', uses: [], reads: [], writes: [] }
    this.free.set(name, binding)
    this.#addUse(binding, reference)
  }

  #addUse (binding: Binding, reference: Reference): void {
    const identifier = reference.identifier as Identifier
    // A name that is being declared has been added, and one with a default value comes twice.
    if (this.#byNode.has(identifier)) return
    this.#byNode.set(identifier, binding)
    binding.uses.push(identifier)
    if (reference.isRead()) binding.reads.push(identifier)
    if (reference.isWrite()) binding.writes.push(identifier)
    binding.isReassigned ||= reference.isWrite()
  }
}

function declaredValue (type: string, node: AnyNode): AnyNode | undefined {
  if (type === 'FunctionName') return node
  return node.type === 'VariableDeclarator' && node.id.type === 'Identifier' ? node.init ?? undefined : undefined
}

/** Only those that take the frame can be assigned to, or declared again with `var`. */
function builtInOf ({ name, kind }: Binding, { helpers, builtIns }: Environment): BuiltIn | undefined {
  const builtIn = Object.hasOwn(helpers, name) ? undefined : builtIns.get(name)
  return kind === 'built-in' || (builtIn?.takesFrame === true && builtIn.yieldsName !== true) ? builtIn : undefined
}

function kindOf (binding: Binding, environment: Environment, isCalled: (use: Identifier) => boolean): Binding['kind'] {
  const { name, uses, isReassigned } = binding
  const { helpers, builtIns } = environment
  if (RENDER_NAMES.includes(name)) return 'render'
  if (Object.hasOwn(helpers, name)) return 'app'
  const builtIn = builtIns.get(name)
  if (builtIn?.yieldsName === true) {
    if (uses.every(isCalled) && !(name in globalThis)) return 'built-in'
  } else if (builtIn !== undefined) {
    // Once it is assigned to, nothing is known of its calls.
    return builtIn.takesFrame === true && isReassigned === true ? 'app' : 'built-in'
  }
  // Generated code has the names that begin with two underscores.
  return name in globalThis || name.startsWith('__') ? 'global' : 'unknown'
}

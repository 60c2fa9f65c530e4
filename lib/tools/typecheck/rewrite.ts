// Rewrites a template's code for tsc, with a probe in place of each field and each comparison with a literal.
// `push.ref` becomes `__probes.field(push, "ref", 7, true)`. The types of these calls are in `probe-types.ts`.
import type {
  AnyNode, BinaryExpression, CallExpression, ForOfStatement, Identifier, MemberExpression, ReturnStatement,
  SwitchStatement, VariableDeclarator
} from 'acorn'
import type { Analysis } from '../../template/analysis/analysis.js'
import { hasRole } from '../../template/analysis/calls.js'
import { pathOf } from '../../template/analysis/paths.js'
import { fieldOf, isFunction, literalText, type FunctionNode } from '../../template/parse/ast.js'
import type { Program } from '../../template/parse/program.js'
import { OptionalReads, spellingOf } from './optional-reads.js'
import { isIndex, Patterns } from './patterns.js'
import { copyableFunctions, isOnlyResult, readsChangedVariable } from './variables.js'
import { MUTED_PROBE, type Site, type Sites } from './verdicts.js'

/** Gives the code that checks the partial or layout which `call` names, given the code of its data. */
type FollowInclude = (call: CallExpression, data: string) => string | undefined

const EQUALITIES: Readonly<Record<string, string | undefined>> = {
  '===': 'equals', '!==': 'equals', '==': 'looselyEquals', '!=': 'looselyEquals'
}
/** Rules look at the fields of the first three, and the last may have any. */
const UNPROBED_OWNERS = new Set<string | undefined>(['request', 'response', 'request.body', 'globalThis'])
/** Functions that call each other many times would multiply the code. */
const MAX_COPIES = 500
const UNKNOWN = '__probes.forget()'
const DOTTED_NAMES = /^[a-z_$][\w$]*(?:\.[a-z_$][\w$]*)*$/i

export class Rewriter {
  readonly #source: string
  readonly #reads: OptionalReads
  readonly #functions: ReadonlyMap<AnyNode, FunctionNode>
  readonly #copied: ReadonlySet<AnyNode>
  readonly #patterns = new Patterns(this)
  readonly #copying = new Set<AnyNode>()
  #copies = 0
  /** Set inside the original of a copied function, whose parameters have no types. */
  #isMuted = false

  constructor (
    private readonly analysis: Analysis, private readonly sites: Sites, private readonly followInclude: FollowInclude
  ) {
    this.#source = withoutComments(analysis.program)
    this.#reads = new OptionalReads(analysis)
    this.#functions = copyableFunctions(analysis)
    this.#copied = new Set(this.#functions.values())
  }

  print (node: AnyNode): string {
    if (isFunction(node)) return this.#copied.has(node) ? this.#original(node) : this.#function(node)
    switch (node.type) {
      case 'Identifier': return this.#identifier(node)
      case 'ThisExpression': return UNKNOWN
      case 'MemberExpression': return this.#member(node)
      case 'CallExpression': return this.#call(node)
      case 'BinaryExpression': return this.#binary(node)
      case 'SwitchStatement': return this.#switch(node)
      case 'VariableDeclarator': return this.#declarator(node)
      case 'ForOfStatement': return this.#forOf(node)
      case 'ReturnStatement': return this.#return(node)
      case 'NewExpression': return this.#copy(node, [[node.callee, this.value(node.callee)]])
      case 'Property':
        return node.shorthand ? `${fieldOf(node)}: ${this.print(node.value)}` : this.#copy(node)
      case 'LogicalExpression':
        return node.operator === '&&' ? this.#copy(node) : this.#probeCall('either', [node.left, node.right])
      case 'ConditionalExpression': return this.#probeCall('either', [node.consequent, node.alternate, node.test])
      case 'ArrayExpression': return this.#probeCall('list', node.elements.filter((item) => item !== null))
      default: return this.#copy(node)
    }
  }

  /** An expression that can stand as an argument. */
  value (node: AnyNode): string {
    return node.type === 'SpreadElement' ? this.print(node) : `(${this.print(node)})`
  }

  /** The probe for a field of `value`, which is code. `node` is where the template names the field. */
  field (value: string, field: string, node: AnyNode, owner: string | undefined, isOptional: boolean): string {
    const isKnown = owner === undefined || field in Object.prototype || this.#reads.isAdded(field)
    const id = isKnown ? MUTED_PROBE : this.#add(node, { rule: 'expected-field', subject: field, owner, isOptional })
    return `__probes.field(${value}, ${JSON.stringify(field)}, ${id}, true)`
  }

  #add (node: AnyNode, site: Omit<Site, 'template' | 'range'>): number {
    if (this.#isMuted) return MUTED_PROBE
    return this.sites.add({ ...site, template: this.analysis.template, range: this.analysis.rangeOfName(node) })
  }

  /** The node's own text, with each child rewritten or replaced. */
  #copy (node: AnyNode, replacements: Array<[AnyNode, string]> = []): string {
    const source = this.#source
    const replaced = new Map(replacements)
    let text = ''
    let copied = node.start
    for (const child of childrenOf(node)) {
      text += source.slice(copied, child.start) + (replaced.get(child) ?? this.print(child))
      copied = child.end
    }
    return text + source.slice(copied, node.end)
  }

  #probeCall (name: string, args: readonly AnyNode[]): string {
    return `__probes.${name}(${args.map((arg) => this.value(arg)).join(', ')})`
  }

  /** How a message names `node`, or nothing if its fields are not probed. */
  #ownerName (node: AnyNode): string | undefined {
    const { analysis } = this
    const isProbed = !UNPROBED_OWNERS.has(pathOf(node, analysis)) && analysis.builtInOf(node) === undefined
    return isProbed ? nameOf(node) : undefined
  }

  #identifier (node: Identifier): string {
    const declared = this.#functions.get(node)
    if (declared !== undefined) return this.#copyOfFunction(declared) ?? node.name
    return readsChangedVariable(node, this.analysis) ? UNKNOWN : node.name
  }

  #member (node: MemberExpression): string {
    const field = fieldOf(node)
    if (field === undefined || isIndex(field) || node.object.type === 'Super') return this.#copy(node)
    if (this.analysis.isWritten(node)) return this.#copy(node)
    const isOptional = this.#reads.mayBeMissing(node)
    return this.field(this.value(node.object), field, node.property, this.#ownerName(node.object), isOptional)
  }

  #call (node: CallExpression): string {
    // The copy of a function begins with a bracket, which could continue the line before.
    if (this.#functions.has(node.callee)) return `__probes.same(${this.#copy(node)})`
    if (node.arguments.some(({ type }) => type === 'SpreadElement')) return this.#copy(node)
    const [first, second] = node.arguments

    const choices = listAskedBy(node)
    if (choices !== undefined) return this.#copy(node, [[first, this.#compared(first, choices, 'equals')]])
    const helper = this.analysis.builtInOf(node.callee)
    if (hasRole(helper, 'field path') && DOTTED_NAMES.test(literalText(second) ?? '')) return this.#fieldPath(node)
    return hasRole(helper, 'template name') ? this.#include(node) : this.#copy(node)
  }

  #include (node: CallExpression): string {
    const [name, data] = node.arguments
    if (this.#isMuted || literalText(name) === undefined) return this.#copy(node)
    const dataCode = data === undefined ? '({})' : this.value(data)
    const partial = this.followInclude(node, dataCode) ?? dataCode
    return `${this.print(node.callee)}("", ${partial})`
  }

  #fieldPath ({ arguments: [object, path, ...rest] }: CallExpression): string {
    let value = this.value(object)
    let owner = nameOf(object)
    for (const field of (literalText(path) as string).split('.')) {
      value = this.field(value, field, path, owner, true)
      owner += `.${field}`
    }
    return `__probes.forget(${[value, ...rest.map((arg) => this.value(arg))].join(', ')})`
  }

  #binary (node: BinaryExpression): string {
    const { left, operator, right } = node
    if (operator === 'instanceof') return this.#copy(node, [[left, this.#probeCall('same', [left])]])
    if (operator === 'in') return this.#copy(node, [[right, this.#probeCall('same', [right])]])
    const probe = EQUALITIES[operator]
    if (probe === undefined) return this.#copy(node)
    const [value, other] = comparable(left) === undefined ? [left, right] : [right, left]
    return this.#copy(node, [[value, this.#compared(value, [other], probe)]])
  }

  #switch (node: SwitchStatement): string {
    const cases = node.cases.map(({ test }) => test)
    return this.#copy(node, [[node.discriminant, this.#compared(node.discriminant, cases, 'equals')]])
  }

  /** `value` inside a probe for each literal among `others`. */
  #compared (value: AnyNode, others: ReadonlyArray<AnyNode | null | undefined>, probe: string): string {
    let text = this.#probeCall('same', [value])
    for (const other of others) {
      const subject = comparable(other)
      if (!other || subject === undefined || (probe === 'looselyEquals' && typeof subject !== 'string')) continue
      const id = this.#add(other, { rule: 'expected-value', subject, owner: nameOf(value) })
      text = `__probes.${probe}(${text}, ${JSON.stringify(subject)}, ${id}, true)`
    }
    return text
  }

  /** Of several results, tsc would drop those that have more fields. */
  #return (node: ReturnStatement): string {
    const { argument } = node
    if (!argument || isOnlyResult(node, this.analysis)) return this.#copy(node)
    return this.#copy(node, [[argument, this.#probeCall('forget', [argument])]])
  }

  #declarator (node: VariableDeclarator): string {
    const { id, init } = node
    if (id.type === 'Identifier' || !init) return this.#copy(node)
    return this.#patterns.bind(id, this.value(init), this.#ownerName(init)).join(', ')
  }

  #forOf (node: ForOfStatement): string {
    const { left, right } = node
    if (left.type !== 'VariableDeclaration' || left.declarations[0].id.type === 'Identifier') return this.#copy(node)

    const item = this.#patterns.temporary()
    const bindings = this.#patterns.bind(left.declarations[0].id, item, `an item of ${nameOf(right)}`)
    const body = `{ ${left.kind} ${bindings.join(', ')}; ${this.print(node.body)} }`
    return this.#copy(node, [[left, `const ${item}`], [node.body, body]])
  }

  #function (node: FunctionNode): string {
    const bindings: string[] = []
    const params = node.params.map((param): [AnyNode, string] => {
      const isPlain = (param.type === 'RestElement' ? param.argument : param).type === 'Identifier'
      if (isPlain) return [param, this.print(param)]
      const name = this.#patterns.temporary()
      bindings.push(...this.#patterns.bind(param, name, 'the argument'))
      return [param, param.type === 'RestElement' ? `...${name}` : name]
    })
    if (bindings.length === 0) return this.#copy(node, params)

    const statements = node.expression ? `return ${this.value(node.body)}` : this.print(node.body)
    const body = `{ let ${bindings.join(', ')}; ${statements} }`
    if (node.type !== 'ArrowFunctionExpression') return this.#copy(node, [...params, [node.body, body]])
    return `${node.async ? 'async ' : ''}(${params.map(([, text]) => text).join(', ')}) => ${body}`
  }

  #original (node: FunctionNode): string {
    const wasMuted = this.#isMuted
    this.#isMuted = true
    const text = this.#function(node)
    this.#isMuted = wasMuted
    return text
  }

  #copyOfFunction (node: FunctionNode): string | undefined {
    if (this.#isMuted || this.#copying.has(node) || ++this.#copies > MAX_COPIES) return undefined
    this.#copying.add(node)
    const text = `(${this.#function(node)})`
    this.#copying.delete(node)
    return text
  }
}

/** tsc would read types and orders in them. Every offset stays as it is. */
export function withoutComments ({ code, comments }: Program): string {
  let text = ''
  for (const { start, end } of comments) {
    text += code.slice(text.length, start) + code.slice(start, end).replace(/[^\n]/g, ' ')
  }
  return text + code.slice(text.length)
}

function childrenOf (node: AnyNode): AnyNode[] {
  const isNode = (value: unknown): value is AnyNode => typeof (value as AnyNode | null)?.start === 'number'
  return Object.values(node).flat().filter(isNode).sort((a, b) => a.start - b.start)
}

/** The items of the list, if the call is like `['a', 'b'].includes(x)`. */
function listAskedBy ({ callee, arguments: args }: CallExpression): Array<AnyNode | null> | undefined {
  if (callee.type !== 'MemberExpression' || fieldOf(callee) !== 'includes' || args.length === 0) return undefined
  return callee.object.type === 'ArrayExpression' ? callee.object.elements : undefined
}

function nameOf (node: AnyNode): string {
  return spellingOf(node) ?? 'the value'
}

function comparable (node: AnyNode | null | undefined): string | number | boolean | undefined {
  const value = node?.type === 'Literal' ? node.value : literalText(node ?? undefined)
  if (typeof value === 'number') return Number.isFinite(value) ? value : undefined
  return typeof value === 'string' || typeof value === 'boolean' ? value : undefined
}

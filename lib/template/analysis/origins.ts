// The tracer: it follows a value back to where it can come from.
import type { AnyNode } from 'acorn'
import type { Analysis } from './analysis.js'
import { assignmentsTo } from './assignments.js'
import type { Binding } from './bindings.js'
import { CERTAIN, CONCEIVABLE, inputsOf, inputsOfCallback, ITEM, type Input } from './data-flow.js'
import { ANY_FIELD } from './paths.js'
import { storesOf } from './stores.js'

/** An expression that the traced value can come from, and what becomes of it on the way. */
interface Trace {
  node: AnyNode
  /** The fields that are read from it, such as `['json', 'name']` for `request`. */
  path: readonly string[]
  /** Whether a new value is made from what lies at `path`. */
  isEdited: boolean
  /** The type of that new value, where a step tells it. */
  type?: 'text' | 'data' | 'matches'
  /** Whether the trace has gone from a call into the template's own function. It has that call's arguments already. */
  isInCall?: boolean
}

export interface Origin extends Trace {
  /** `data` is `it`, which may hold an upstream's response. A `snippet` is an include, a block or a capture. */
  kind: 'request' | 'data' | 'snippet'
}

/** Each caller has its own view of what it cannot see into. */
export interface Policy {
  /** The most doubtful steps that count. */
  maxDoubt: number
  /** Whether any field of an object literal counts for any other. Then no value is missed. */
  mixesFields?: boolean
  /** The trace ends, with no origin, at a node for which this is true. */
  stopsAt? (node: AnyNode): boolean
}

// A loop such as `node = node.next` would give ever more paths. Past these bounds, a path stands for any field.
const MAX_PATH = 4
const MAX_PATHS_PER_VARIABLE = 4
const MAX_FIELDS_OF_TABLE = 32
const NESTED_SEARCHES = 2

export class Tracer {
  /** The origins of the variables that have been asked about, by the state of the trace. */
  readonly #known = new Map<Binding, Map<string, Origin[]>>()
  readonly #inputs = new Map<Binding, Input[]>()

  constructor (private readonly analysis: Analysis, private readonly policy: Policy) {}

  /** A value that is made from literals alone has no origins. */
  originsOf (node: AnyNode): Origin[] {
    return this.#search({ node, path: [], isEdited: false }, NESTED_SEARCHES)
  }

  /** Down to `depth`, each variable gets a search of its own, so that the next tag with it finds the answer. */
  #search (start: Trace, depth: number): Origin[] {
    const origins = new Map<string, Origin>()
    const add = (origin: Origin): unknown => origins.set(identityOf(origin), origin)
    const seen = new Map<AnyNode | Binding, Set<string>>()
    const traces = [start]

    for (let trace of traces) {
      // All uses of a variable have the same inputs.
      const variable = this.analysis.variableOf(trace.node)
      const states = seen.get(variable ?? trace.node) ?? new Set()
      if (states.size >= MAX_PATHS_PER_VARIABLE && variable !== undefined) trace = widen(trace)
      if (states.has(stateOf(trace))) continue
      seen.set(variable ?? trace.node, states.add(stateOf(trace)))
      if (this.policy.stopsAt?.(trace.node) === true) continue

      const isBeingSearched = trace === start && depth < NESTED_SEARCHES
      const known = variable && !isBeingSearched ? this.#originsOfVariable(variable, trace, depth) : undefined
      for (const origin of known ?? this.#originsAt(trace)) add(origin)
      if (known !== undefined) continue
      for (const input of this.#inputsOf(trace.node)) {
        const next = this.#follow(trace, input)
        if (next !== undefined) traces.push(next)
      }
    }
    return [...origins.values()]
  }

  #originsOfVariable (variable: Binding, asked: Trace, depth: number): Origin[] | undefined {
    const byState = this.#known.get(variable) ?? new Map<string, Origin[]>()
    this.#known.set(variable, byState)
    // Each search goes through all the fields of a literal, and a large table has as many searches.
    const isLargeTable = byState.size >= MAX_FIELDS_OF_TABLE && variable.value?.type === 'ObjectExpression'
    const trace = isLargeTable ? widen(asked) : asked
    const state = stateOf(trace)
    if (depth > 0 && !byState.has(state)) byState.set(state, this.#search(trace, depth - 1))
    return byState.get(state)
  }

  #originsAt (trace: Trace): Origin[] {
    const { analysis } = this
    const { node } = trace
    const name = analysis.knownName(node)
    if (name === 'request' || name === 'it') return [{ ...trace, kind: name === 'it' ? 'data' : name }]

    const callee = node.type === 'CallExpression' ? analysis.calleeOf(node) : analysis.bindings.of(node)?.builtIn
    if (callee?.gives === 'snippet') return [{ ...trace, kind: 'snippet' }]
    return callee?.reads === undefined ? [] : [{ ...trace, kind: 'request', path: [callee.reads, ANY_FIELD] }]
  }

  #inputsOf (node: AnyNode): readonly Input[] {
    const { analysis } = this
    const binding = analysis.bindings.of(node)
    if (binding === undefined) return inputsOf(node, analysis)
    if (binding.kind === 'built-in') return inputsOfCallback(node, analysis)

    let inputs = this.#inputs.get(binding)
    if (inputs === undefined) {
      const stored = this.policy.maxDoubt < CONCEIVABLE ? [] : storesOf(binding, analysis)
      this.#inputs.set(binding, inputs = [...assignmentsTo(binding, analysis), ...stored])
    }
    return inputs
  }

  /** The trace one step further back, unless the policy does not take that step, or it leads to another field. */
  #follow (trace: Trace, input: Input): Trace | undefined {
    const { maxDoubt, mixesFields } = this.policy
    const doubt = trace.isInCall === true && input.isArgument === true ? CONCEIVABLE : input.doubt ?? CERTAIN
    if (doubt > maxDoubt) return undefined

    const { key } = input
    const isOfData = this.analysis.knownName(trace.node) === 'it'
    const isOtherField = key !== undefined && !mayBeSame(key, trace.path[0])
    if (isOtherField) return mixesFields === true && !isOfData ? stepInto(input, widen(trace)) : undefined
    return stepInto(input, key === undefined ? trace : outOfContainer(trace, mixesFields === true))
  }
}

function mayBeSame (key: string, read: string | undefined): boolean {
  return read === undefined || read === key || read === ITEM || read === ANY_FIELD || key === ANY_FIELD
}

/** From an object or a list to a value that it holds. */
function outOfContainer (trace: Trace, forgetsPath: boolean): Trace {
  const [read, ...below] = trace.path
  if (read === undefined) return { ...trace, isEdited: true, type: trace.type ?? 'data' }
  // A call may have picked the value from any depth.
  const isLost = below.length > 0 && (read === ITEM || forgetsPath)
  return isLost ? widen(trace) : { ...trace, path: below }
}

function stepInto ({ node, fields = [], becomes, entersCall }: Input, trace: Trace): Trace {
  let { path, type } = trace
  if (becomes !== undefined && fields.length === 0) path = []
  // Matches stay matches in a list.
  if (becomes === 'matches' && type === 'data') type = becomes
  if (becomes === 'text' || becomes === 'data' || becomes === 'matches') type ??= becomes

  const isRepeat = fields.at(-1) === ITEM && path[0] === ITEM
  const whole = [...fields, ...isRepeat ? path.slice(1) : path]
  const isEdited = trace.isEdited || becomes !== undefined || whole.length > MAX_PATH
  return { node, path: whole.slice(0, MAX_PATH), isEdited, type, isInCall: trace.isInCall === true || entersCall }
}

function widen (trace: Trace): Trace {
  return { ...trace, path: [], isEdited: true }
}

function stateOf ({ isEdited, type, isInCall = false, path }: Trace): string {
  return `${isEdited} ${type} ${isInCall} ${path.join('.')}`
}

/** All reads of `request` are alike, and so are those of `it`. */
function identityOf (origin: Origin): string {
  const isTold = origin.kind === 'snippet' || origin.path[0] === ANY_FIELD
  return `${isTold ? origin.node.start : origin.kind} ${stateOf(origin)}`
}

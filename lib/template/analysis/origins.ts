// The tracer: it follows a value back to where it can come from.
import type { AnyNode } from 'acorn'
import type { Analysis } from './analysis.js'
import { inputsOfBinding } from './assignments.js'
import type { Binding } from './bindings.js'
import { CERTAIN, inputsOf, inputsOfCallback, ITEM, type Input } from './data-flow.js'
import { ANY_FIELD } from './paths.js'

/** An expression that the traced value can come from, and what becomes of it on the way. */
interface Trace {
  node: AnyNode
  /** The fields that are read from it, such as `['json', 'name']` for `request`. */
  path: readonly string[]
  /** Whether a new value is made from what lies at `path`. */
  isEdited: boolean
  /** The type of that new value, where a step tells it. */
  type: 'text' | 'data' | 'matches' | undefined
}

export interface Origin extends Trace {
  /** `data` is `it`, which may hold an upstream's response. A `snippet` is an include, a block or a capture. */
  kind: 'request' | 'data' | 'snippet'
}

/** Each caller has its own view of what it cannot see into. */
export interface Policy {
  /** The most doubtful steps that count. */
  maxDoubt: number
  /** The trace ends, with no origin, at a node for which this is true. */
  stopsAt? (node: AnyNode): boolean
}

/** A loop such as `node = node.next` would make a path grow for ever. */
const MAX_PATH = 4

/** A value that is made from literals alone has no origins. */
export function originsOf (node: AnyNode, analysis: Analysis, { maxDoubt, stopsAt }: Policy): Origin[] {
  const origins: Origin[] = []
  const seen = new Map<AnyNode | Binding, Set<string>>()
  const traces: Trace[] = [{ node, path: [], isEdited: false, type: undefined }]

  for (const trace of traces) {
    // All uses of a variable have the same inputs.
    const subject = analysis.variableOf(trace.node) ?? trace.node
    const state = `${trace.isEdited} ${trace.type} ${trace.path.join('.')}`
    const states = seen.get(subject) ?? new Set()
    if (states.has(state)) continue
    seen.set(subject, states.add(state))
    if (stopsAt?.(trace.node) === true) continue

    const origin = originAt(trace, analysis)
    if (origin !== undefined) origins.push(origin)
    for (const input of allInputsOf(trace.node, analysis)) {
      const next = (input.doubt ?? CERTAIN) <= maxDoubt ? follow(trace, input) : undefined
      if (next !== undefined) traces.push(next)
    }
  }
  return origins
}

function originAt (trace: Trace, analysis: Analysis): Origin | undefined {
  const { node } = trace
  const name = analysis.knownName(node)
  if (name === 'request') return { ...trace, kind: 'request' }
  if (name === 'it') return { ...trace, kind: 'data' }

  const callee = node.type === 'CallExpression' ? analysis.calleeOf(node) : analysis.builtInOf(node)
  if (callee?.gives === 'snippet') return { ...trace, kind: 'snippet' }
  return callee?.reads === undefined ? undefined : { ...trace, kind: 'request', path: [callee.reads, ANY_FIELD] }
}

function allInputsOf (node: AnyNode, analysis: Analysis): readonly Input[] {
  const binding = analysis.bindings.of(node)
  if (binding === undefined) return inputsOf(node, analysis)
  if (binding.kind === 'built-in') return inputsOfCallback(node, analysis)

  const known = analysis.once(inputsByBinding)
  const inputs = known.get(binding) ?? inputsOfBinding(binding, analysis)
  known.set(binding, inputs)
  return inputs
}

function inputsByBinding (): Map<Binding, Input[]> {
  return new Map()
}

/** The trace one step further back, unless that leads to another field than the one that is read. */
function follow (trace: Trace, { node, fields = [], key, becomes }: Input): Trace | undefined {
  let { path, isEdited, type } = trace
  if (key !== undefined) {
    const [read, ...below] = path
    const isAny = read === undefined || read === ITEM || read === ANY_FIELD || key === ANY_FIELD
    if (!isAny && read !== key) return undefined
    if (read === undefined) type ??= 'data'
    // A call may have picked a value from any depth.
    isEdited ||= read === undefined || (read === ITEM && below.length > 0)
    path = read === ITEM ? [] : below
  }

  if (becomes !== undefined) {
    isEdited = true
    if (becomes === 'text' || becomes === 'data' || becomes === 'matches') type ??= becomes
    if (fields.length === 0) path = []
  }
  const isRepeat = fields.at(-1) === ITEM && path[0] === ITEM
  const whole = [...fields, ...isRepeat ? path.slice(1) : path]
  return { node, path: whole.slice(0, MAX_PATH), isEdited: isEdited || whole.length > MAX_PATH, type }
}

// Runs a format's grammar over a template's own text. It follows every path through the
// template, also those that never run, and so reports only text that fails on all of them.
import type { AnyNode, AssignmentExpression } from 'acorn'
import type { Remark } from '../../faults.js'
import { followFlow } from '../../analysis/control-flow.js'
import type { Write } from '../../parse/program.js'
import { calleeOf, choicesOf, isFunction, isSeparator, nodesOf, type FunctionNode } from '../../parse/ast.js'
import { CAPTURES } from '../../analysis/usage.js'
import type { Code } from '../../analysis/analysis.js'

/** Why a text cannot follow, and at which of its characters. */
export interface Mismatch {
  problem: string
  index: number
}

/** The states that can come next. */
export type Next = string[] | Mismatch

/** A format's grammar. Its states are strings, so that equal ones fall together in a Set. */
export interface Outline {
  /** The states in the middle of an unknown document, where a partial may begin. */
  anywhere: readonly string[]
  /** The state before a whole document. */
  documentStart: string
  text (state: string, text: string): Next
  /** `choices` are there if it chooses between literals. */
  value (state: string, choices: readonly string[] | undefined): Next
  raw (state: string): string[]
  /** Why an output that ends in this state is only a fragment. */
  unfinished (state: string): string | undefined
}

export interface Shape {
  /** Text that no path can pass. */
  broken?: Remark
  /** What every path leaves open at the end. */
  unfinished?: Remark
}

/** Thrown where nothing can be known. */
export class Undecided extends Error {}

type States = readonly string[]

const MAX_STATES = 200

export function followOutline (code: Code, outline: Outline, start: readonly string[]): Shape {
  if (!isFollowable(code)) return {}
  try {
    return follow(code, outline, start)
  } catch (error) {
    if (error instanceof Undecided) return {}
    throw error
  }
}

function follow ({ program }: Code, outline: Outline, start: readonly string[]): Shape {
  const passed = new Set<AnyNode>()
  /** For each write, the mismatch that came furthest into its text. */
  const mismatches = new Map<AnyNode, Mismatch & { line: number }>()
  let lastLine = 1

  function write (states: States, node: AssignmentExpression, { kind, line, literal }: Write): States {
    const text = kind === 'text' ? program.literals[literal].text : ''
    const lineAt = (index: number): number => line + text.slice(0, index).split('\n').length - 1
    if (kind !== 'text' || text.trim() !== '') lastLine = Math.max(lastLine, lineAt(text.trimEnd().length))

    const results = kind === 'text'
      ? states.map((state) => outline.text(state, text))
      : states.flatMap((state) => afterTag(outline, state, node.right, kind === 'raw'))
    const next = new Set<string>()
    for (const result of results) {
      if (Array.isArray(result)) {
        passed.add(node)
        for (const state of result) next.add(state)
      } else if (result.index > (mismatches.get(node)?.index ?? -1)) {
        mismatches.set(node, { ...result, line: lineAt(result.index) })
      }
    }
    return bounded([...next])
  }

  const end = followFlow<string>(program, { captureStart: [], rounds: 5, join: bounded, write }, start)
  for (const [node, { line, problem }] of mismatches) {
    if (!passed.has(node)) return { broken: { line, message: problem } }
  }
  const problems = end.map((state) => outline.unfinished(state))
  const [message] = problems
  return message === undefined || problems.includes(undefined) ? {} : { unfinished: { line: lastLine, message } }
}

function afterTag (outline: Outline, state: string, expression: AnyNode, isRaw: boolean): Next[] {
  const choices = choicesOf(expression)
  const isOwnText = choices !== undefined && (isRaw || isSeparator(expression))
  if (isOwnText) return choices.map((choice) => outline.text(state, choice))
  return [isRaw ? outline.raw(state) : outline.value(state, choices)]
}

function bounded (states: States): States {
  if (states.length > MAX_STATES) throw new Undecided()
  return states
}

/** Whether the flow sees every way in which the template writes. */
function isFollowable (code: Code): boolean {
  const writes = (root: AnyNode): boolean => nodesOf(root).some((node) => code.program.writeOf(node) !== undefined)
  if (code.uses('output').length > 0 || code.nodes('TryStatement', 'LabeledStatement').some(writes)) return false
  return code.program.nodes.filter(isFunction).every((node) => !writes(node) || runsInPlace(node, code))
}

/** Whether a function is the callback of a capture, or of a statement such as `list.forEach(…)`. */
function runsInPlace (node: FunctionNode, code: Code): boolean {
  const call = code.parentOf(node)
  if (call?.type !== 'CallExpression' || call.arguments.find(isFunction) !== node) return false
  if (CAPTURES.has(calleeOf(call) ?? '')) return true
  const isAwaited = code.parentOf(call)?.type === 'AwaitExpression'
  return call.callee.type === 'MemberExpression' && code.isDropped(call) && !isAwaited
}

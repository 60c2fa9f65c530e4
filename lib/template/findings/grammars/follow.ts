// Runs a format's grammar over a template's own text. It follows every path through the
// template, also those that never run, and so reports only text that fails on all of them.
import type { AnyNode, AssignmentExpression } from 'acorn'
import type { Analysis } from '../../analysis/analysis.js'
import { hasRole } from '../../analysis/calls.js'
import { followFlow } from '../../analysis/control-flow.js'
import { writesOutput } from '../../analysis/effects.js'
import { choicesOf, isSeparator } from '../../analysis/value-types.js'
import { isFunction, type FunctionNode } from '../../parse/ast.js'
import type { Write } from '../../parse/program.js'
import type { Token } from '../../parse/tokens.js'
import type { Found } from '../finding.js'

/** Why a text cannot follow, and at which of its characters. */
export interface Mismatch {
  problem: string
  index: number
  /** How many characters are at fault. */
  length?: number
}

/** The states that can come next. */
export type Next = string[] | Mismatch

/** A format's grammar. Its states are strings, so that equal ones fall together in a Set. */
export interface Grammar {
  /** The states in the middle of an unknown document, where a partial may begin. */
  anywhere: readonly string[]
  /** The state before a whole document. */
  documentStart: string
  text (state: string, text: string): Next
  /** `choices` are there if it chooses between literals. */
  value (state: string, choices: readonly string[] | undefined): Next
  raw (state: string): string[]
  /** Why an output that ends in this state is only a snippet. */
  unfinished (state: string): string | undefined
}

interface Outcome {
  /** Text that no path can pass. */
  broken?: Found
  /** What every path leaves open at the end. */
  unfinished?: Found
}

/** Thrown where nothing can be known. */
export class Undecided extends Error {}

type States = readonly string[]

const MAX_STATES = 200

export function followGrammar (analysis: Analysis, grammar: Grammar, start: readonly string[]): Outcome {
  if (!isFollowable(analysis)) return {}
  try {
    return follow(analysis, grammar, start)
  } catch (error) {
    if (error instanceof Undecided) return {}
    throw error
  }
}

function follow (analysis: Analysis, grammar: Grammar, start: readonly string[]): Outcome {
  const { source } = analysis.program
  const passed = new Set<AnyNode>()
  /** For each write, the mismatch that came furthest into its text. */
  const mismatches = new Map<AnyNode, Mismatch & { token: Token }>()
  let outputEnd = 0

  function write (states: States, node: AssignmentExpression, { kind, token }: Write): States {
    const text = token.content
    if (text.trim() !== '') outputEnd = Math.max(outputEnd, token.start + text.trimEnd().length)

    const results = kind === 'text'
      ? states.map((state) => grammar.text(state, text))
      : states.flatMap((state) => afterTag(grammar, state, choicesOf(node.right, analysis), kind === 'raw'))
    const next = new Set<string>()
    for (const result of results) {
      if (Array.isArray(result)) {
        passed.add(node)
        for (const state of result) next.add(state)
      } else if (result.index > (mismatches.get(node)?.index ?? -1)) {
        mismatches.set(node, { ...result, token })
      }
    }
    return bounded([...next])
  }

  const end = followFlow<string>(analysis, { captureStart: [], rounds: 5, join: bounded, write }, start)
  for (const [node, { token, index, length = 1, problem }] of mismatches) {
    if (passed.has(node)) continue
    const [from, to] = token.kind === 'text' ? [index, index + length] : [0, token.content.length]
    return { broken: { range: source.range(token.start + from, token.start + to), message: problem } }
  }
  const problems = end.map((state) => grammar.unfinished(state))
  const [message] = problems
  if (message === undefined || problems.includes(undefined)) return {}
  return { unfinished: { range: source.range(outputEnd), message } }
}

function afterTag (grammar: Grammar, state: string, choices: string[] | undefined, isRaw: boolean): Next[] {
  const isOwnText = choices !== undefined && (isRaw || isSeparator(choices))
  if (isOwnText) return choices.map((choice) => grammar.text(state, choice))
  return [isRaw ? grammar.raw(state) : grammar.value(state, choices)]
}

function bounded (states: States): States {
  if (states.length > MAX_STATES) throw new Undecided()
  return states
}

/** Whether the flow sees every way in which the template writes. */
function isFollowable (analysis: Analysis): boolean {
  const writes = (root: AnyNode): boolean => writesOutput(root, analysis)
  if (analysis.uses('output').length > 0 || analysis.nodes('TryStatement', 'LabeledStatement').some(writes)) return false
  return analysis.functions.every((node) => !writes(node) || runsInPlace(node, analysis))
}

/** Whether a function is the callback of a capture, or of a statement such as `list.forEach(…)`. */
function runsInPlace (node: FunctionNode, analysis: Analysis): boolean {
  const call = analysis.parentOf(node)
  if (call?.type !== 'CallExpression' || call.arguments.find(isFunction) !== node) return false
  if (hasRole(analysis.calleeOf(call), 'captured function')) return true
  const isAwaited = analysis.parentOf(call)?.type === 'AwaitExpression'
  return call.callee.type === 'MemberExpression' && analysis.isDropped(call) && !isAwaited
}

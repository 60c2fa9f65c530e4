// Finds JSON and XML whose own text cannot be well-formed. It follows every path through the
// template, also those that never run, and so reports only text that fails on all of them.
import type { AnyNode } from 'acorn'
import type { Remark } from '../faults.js'
import { followFlow } from '../flow.js'
import { calleeOf, choicesOf, isSeparator, nodesOf, type Program } from '../program.js'
import { CAPTURES, isFunction } from '../usage.js'
import type { Bindings } from './bindings.js'

/** Why a text cannot follow, and at which of its characters. */
export interface Dead {
  problem: string
  index: number
}

/** A format's grammar over states that are strings. It starts in the middle of an unknown document. */
export interface Outline {
  start: readonly string[]
  text (state: string, text: string): string[] | Dead
  /** `choices` are there if it chooses between literals. */
  value (state: string, choices: readonly string[] | undefined): string[] | Dead
  raw (state: string): string[]
  /** Why an output that ends in this state is only a fragment. */
  unfinished (state: string): string | undefined
}

/** Thrown where nothing can be known. */
export class Undecided extends Error {}

const MAX_STATES = 200

export function checkStructure (program: Program, bindings: Bindings, outline: Outline): { broken?: Remark, unfinished?: Remark } {
  if (!isFollowable(program, bindings)) return {}
  /** `null` once some path has passed the write. */
  const verdicts = new Map<AnyNode, (Remark & { index: number }) | null>()
  let lastLine = 1

  function join (states: readonly string[]): readonly string[] {
    if (states.length > MAX_STATES) throw new Undecided()
    return states
  }

  try {
    const end = followFlow<string>(program, {
      captureStart: [],
      rounds: 5,
      join,
      write (states, node, { kind, line, literal }) {
        const text = kind === 'text' ? program.literals[literal].text : ''
        const choices = choicesOf(node.right)
        const results = states.flatMap((state): Array<string[] | Dead> => {
          if (kind === 'text') return [outline.text(state, text)]
          if (choices !== undefined && (kind === 'raw' || isSeparator(node.right))) return choices.map((choice) => outline.text(state, choice))
          return [kind === 'raw' ? outline.raw(state) : outline.value(state, choices)]
        })
        const lineAt = (index: number): number => line + text.slice(0, index).split('\n').length - 1
        if (kind !== 'text' || text.trim() !== '') lastLine = Math.max(lastLine, lineAt(text.trimEnd().length))
        for (const result of results) {
          const held = verdicts.get(node)
          if (Array.isArray(result)) verdicts.set(node, null)
          else if (held !== null && result.index > (held?.index ?? -1)) verdicts.set(node, { index: result.index, line: lineAt(result.index), message: result.problem })
        }
        return join([...new Set(results.filter((result) => Array.isArray(result)).flat())])
      }
    }, outline.start)

    const broken = [...verdicts.values()].find((verdict) => verdict !== null)
    if (broken !== undefined) return { broken: { line: broken.line, message: broken.message } }
    const problems = end.map((state) => outline.unfinished(state))
    return problems.length === 0 || problems.includes(undefined) ? {} : { unfinished: { line: lastLine, message: problems[0] as string } }
  } catch (error) {
    if (error instanceof Undecided) return {}
    throw error
  }
}

/** Whether the flow sees every way in which the template writes. */
function isFollowable (program: Program, bindings: Bindings): boolean {
  const writes = (root: AnyNode): boolean => nodesOf(root).some((node) => node.type === 'AssignmentExpression' && program.writeOf(node) !== undefined)
  return program.nodes.every((node) => {
    if (node.type === 'TryStatement' || node.type === 'LabeledStatement') return !writes(node)
    if (!isFunction(node) || !writes(node)) return bindings.freeName(node) !== 'output'
    const call = bindings.parentOf(node)
    if (call?.type !== 'CallExpression' || call.arguments.find(isFunction) !== node) return false
    const parent = bindings.parentOf(call)
    const statement = parent?.type === 'ChainExpression' ? bindings.parentOf(parent) : parent
    return CAPTURES.has(calleeOf(call) ?? '') || (call.callee.type === 'MemberExpression' && statement?.type === 'ExpressionStatement')
  })
}

// Follows a template's control flow through a state machine, with every state that it can be in.
import type { AnyNode, AssignmentExpression, CallExpression, SwitchStatement, TryStatement } from 'acorn'
import { recursive, type RecursiveVisitors } from 'acorn-walk'
import { isFunction, type FunctionNode } from '../parse/ast.js'
import type { Write } from '../parse/program.js'
import type { Analysis } from './analysis.js'
import { hasRole } from './calls.js'

type States<State> = readonly State[]

export interface FlowVisitor<State> {
  /** Where a capture or a block begins. With none, their content is not followed. */
  readonly captureStart: States<State>
  /** How often a loop is followed, at most. */
  readonly rounds: number
  write (states: States<State>, node: AssignmentExpression, write: Write): States<State>
  /** Takes the states at the start of a function that is printed in place, and again those at its end. */
  border? (states: States<State>, call: CallExpression): void
  /** Takes the states in which the branches of `node` end. */
  join (states: States<State>, node: AnyNode): States<State>
}

type Step = AssignmentExpression | CallExpression

/** Lists the assignments and calls outside any function, in the order in which they run. */
const STEP_FINDER: RecursiveVisitors<Step[]> = {
  Function () {},
  AssignmentExpression (node, steps, visit) {
    visit(node.right, steps)
    steps.push(node)
  },
  CallExpression (node, steps, visit) {
    for (const child of [node.callee, ...node.arguments]) visit(child, steps)
    steps.push(node)
  }
}

/** Gives the states at the template's end. */
export function followFlow<State> (
  analysis: Analysis, visitor: FlowVisitor<State>, start: States<State>
): States<State> {
  return new Flow(analysis, visitor).run(analysis.program.body, start)
}

class Flow<State> {
  /** The named functions that are being followed right now. */
  readonly #entered = new Set<FunctionNode>()
  /** Where `break` and `continue`, and where `return`, have left the innermost loop and function. */
  #jumps: State[] = []
  #returns: State[] = []

  constructor (private readonly analysis: Analysis, private readonly visitor: FlowVisitor<State>) {}

  run (node: AnyNode | null | undefined, states: States<State>): States<State> {
    if (node === null || node === undefined || states.length === 0) return states
    switch (node.type) {
      case 'BlockStatement':
        return this.#sequence(node.body, states)
      case 'IfStatement':
        return this.#join(node, this.run(node.consequent, states), this.run(node.alternate, states))
      case 'ForStatement': case 'ForInStatement': case 'ForOfStatement':
      case 'WhileStatement': case 'DoWhileStatement':
        return this.#repeat(node, states, (from) => this.#withJumps(node, () => this.run(node.body, from)))
      case 'SwitchStatement':
        return this.#withJumps(node, () => this.#switch(node, states))
      case 'TryStatement':
        return this.#try(node, states)
      case 'LabeledStatement':
        return this.#withJumps(node, () => this.run(node.body, states))
      case 'BreakStatement': case 'ContinueStatement':
        this.#jumps.push(...states)
        return []
      case 'ReturnStatement':
        this.#returns.push(...this.run(node.argument, states))
        return []
      case 'ThrowStatement':
        return []
      default:
        return this.#calls(node, states)
    }
  }

  #sequence (nodes: readonly AnyNode[], states: States<State>): States<State> {
    return nodes.reduce((from, node) => this.run(node, from), states)
  }

  #switch (node: SwitchStatement, states: States<State>): States<State> {
    // A case is reached from the start, or by falling through from the one above.
    let end: States<State> = []
    for (const { consequent } of node.cases) end = this.#sequence(consequent, this.#join(node, end, states))
    const hasDefault = node.cases.some(({ test }) => !test)
    return hasDefault ? end : this.#join(node, end, states)
  }

  #try (node: TryStatement, states: States<State>): States<State> {
    const passed = this.run(node.block, states)
    const caught = node.handler ? this.run(node.handler.body, states) : []
    return this.run(node.finalizer, this.#join(node, passed, caught))
  }

  /** Each round sees what those before it leave behind. */
  #repeat (node: AnyNode, states: States<State>, round: (from: States<State>) => States<State>): States<State> {
    let all = states
    for (let count = 0, before = 0; count < this.visitor.rounds && all.length > before; count++) {
      before = all.length
      all = this.#join(node, all, round(all))
    }
    return all
  }

  #withJumps (node: AnyNode, body: () => States<State>): States<State> {
    const outer = this.#jumps
    this.#jumps = []
    const end = this.#join(node, body(), this.#jumps)
    this.#jumps = outer
    return end
  }

  #enter (node: FunctionNode, states: States<State>): States<State> {
    const outer = this.#returns
    this.#returns = []
    const end = this.#join(node, this.run(node.body, states), this.#returns)
    this.#returns = outer
    return end
  }

  /** Follows the writes and calls in a statement or expression. */
  #calls (root: AnyNode, from: States<State>): States<State> {
    let states = from
    const steps: Step[] = []
    recursive(root, steps, STEP_FINDER)
    for (const node of steps) {
      const write = this.analysis.program.writeOf(node)
      if (node.type === 'CallExpression') states = this.#call(node, states)
      else if (write !== undefined) states = this.visitor.write(states, node, write)
    }
    return states
  }

  #call (node: CallExpression, states: States<State>): States<State> {
    const declared = this.analysis.ownFunctionOf(node.callee)
    if (declared !== undefined && !this.#entered.has(declared)) {
      this.#entered.add(declared)
      const end = this.#enter(declared, states)
      this.#entered.delete(declared)
      return end
    }
    const callback = (node.arguments as AnyNode[]).find(isFunction)
    if (callback === undefined) return states
    const callee = this.analysis.calleeOf(node)
    if (hasRole(callee, 'captured function')) {
      this.#enter(callback, this.visitor.captureStart)
      return states
    }
    if (!hasRole(callee, 'printed function')) return this.#repeat(node, states, (from) => this.#enter(callback, from))

    this.visitor.border?.(states, node)
    const end = this.#enter(callback, states)
    this.visitor.border?.(end, node)
    return end
  }

  #join (node: AnyNode, a: States<State>, b: States<State>): States<State> {
    return this.visitor.join([...new Set([...a, ...b])], node)
  }
}

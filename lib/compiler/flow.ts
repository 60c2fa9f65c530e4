// Follows a template's control flow from the start of its format, with every place that it can be
// at. It reports what cannot be made safe, and it teaches the literals their steps ahead of the
// first render. A path that it cannot see, such as a call through a variable, is checked as it runs.
import type { AnyNode, AssignmentExpression, CallExpression, Function as FunctionNode, SwitchStatement } from 'acorn'
import { recursive } from 'acorn-walk'
import type { Place } from '../escape/place.js'
import { SourceFault } from './faults.js'
import { calleeOf, choicesOf, isSeparator, type Program, type Write } from './program.js'
import { CAPTURES, isFunction } from './usage.js'

type Places = readonly Place[]

const MAX_PLACES = 32

export function checkFlow (program: Program, start: Place): void {
  new Flow(program, start).run(program.body, [start])
}

class Flow {
  /** The named functions that are not being followed right now. */
  readonly #functions = new Map<string, FunctionNode>()
  /** Where `break` and `continue`, and where `return`, have left the innermost loop and function. */
  #jumps: Place[] = []
  #returns: Place[] = []

  constructor (private readonly program: Program, private readonly start: Place) {}

  run (node: AnyNode | null | undefined, places: Places): Places {
    if (node === null || node === undefined || places.length === 0) return places
    switch (node.type) {
      case 'BlockStatement':
        for (const child of node.body) if (child.type === 'FunctionDeclaration') this.#functions.set(child.id.name, child)
        return this.#sequence(node.body, places)
      case 'IfStatement':
        return this.#join(node, this.run(node.consequent, places), this.run(node.alternate, places))
      case 'ForStatement': case 'ForInStatement': case 'ForOfStatement': case 'WhileStatement': case 'DoWhileStatement':
        return this.#repeat(node, places, (from) => this.#withJumps(node, () => this.run(node.body, from)))
      case 'SwitchStatement':
        return this.#withJumps(node, () => this.#switch(node, places))
      case 'TryStatement':
        return this.run(node.finalizer, this.#join(node, this.run(node.block, places), node.handler ? this.run(node.handler.body, places) : []))
      case 'LabeledStatement':
        return this.#withJumps(node, () => this.run(node.body, places))
      case 'BreakStatement': case 'ContinueStatement':
        this.#jumps.push(...places)
        return []
      case 'ReturnStatement':
        this.#returns.push(...this.run(node.argument, places))
        return []
      case 'ThrowStatement':
        return []
      default:
        return this.#calls(node, places)
    }
  }

  #sequence (nodes: readonly AnyNode[], places: Places): Places {
    return nodes.reduce((from, node) => this.run(node, from), places)
  }

  #switch (node: SwitchStatement, places: Places): Places {
    const end = node.cases.reduce<Places>((above, { consequent }) => this.#sequence(consequent, this.#join(node, above, places)), [])
    return node.cases.some(({ test }) => !test) ? end : this.#join(node, end, places)
  }

  /** The second round sees what the first leaves behind. */
  #repeat (node: AnyNode, places: Places, round: (from: Places) => Places): Places {
    const once = this.#join(node, places, round(places))
    return once.length === places.length ? once : this.#join(node, once, round(once))
  }

  #withJumps (node: AnyNode, body: () => Places): Places {
    const outer = this.#jumps
    this.#jumps = []
    const end = this.#join(node, body(), this.#jumps)
    this.#jumps = outer
    return end
  }

  #enter (node: FunctionNode, places: Places): Places {
    const outer = this.#returns
    this.#returns = []
    const end = this.#join(node as AnyNode, this.run(node.body, places), this.#returns)
    this.#returns = outer
    return end
  }

  /** Follows the calls in a statement or expression, in the order in which they run. */
  #calls (root: AnyNode, from: Places): Places {
    let places = from
    recursive(root, undefined, {
      Function () {},
      VariableDeclarator: ({ id, init }, state, visit) => {
        if (init && isFunction(init) && id.type === 'Identifier') this.#functions.set(id.name, init as FunctionNode)
        else if (init) visit(init, state)
      },
      AssignmentExpression: (node, state, visit) => {
        visit(node.right, state)
        const write = this.program.writeOf(node)
        if (write !== undefined) places = this.#write(node, write, places)
      },
      CallExpression: (node, state, visit) => {
        for (const child of [node.callee, ...node.arguments]) visit(child, state)
        places = this.#call(node, places)
      }
    })
    return places
  }

  #call (node: CallExpression, places: Places): Places {
    const name = calleeOf(node) ?? ''
    const declared = this.#functions.get(name)
    if (declared !== undefined) {
      this.#functions.delete(name)
      const end = this.#enter(declared, places)
      this.#functions.set(name, declared)
      return end
    }
    const callback = node.arguments.find(isFunction) as FunctionNode | undefined
    if (callback === undefined) return places
    if (!CAPTURES.has(name)) return this.#repeat(node, places, (from) => this.#enter(callback, from))
    this.#enter(callback, [this.start])
    return places
  }

  #write (node: AssignmentExpression, { kind, line, literal }: Write, places: Places): Places {
    if (kind === 'text') return distinct(places.map((place) => this.program.literals[literal].stepFrom(place).place))

    const choices = choicesOf(node.right)
    const isVouched = kind === 'raw' || isSeparator(node.right) || calleeOf(node.right) === 'htmlSafe'
    return distinct(this.#join(node, places, []).flatMap((place) => {
      if (choices !== undefined && !isVouched) return choices.map((text) => place.afterChoice(text))
      // Unknown text most likely adds an attribute or a word.
      if (isVouched) return (choices ?? [node.right.type === 'Literal' ? String(node.right.value) : ' x']).map((text) => place.step(text).place)
      if (place.refusal !== undefined) throw new SourceFault(place.refusal, line)
      return place.after(place.escape('x'))
    }))
  }

  #join (node: AnyNode, a: Places, b: Places): Places {
    const places = distinct([...a, ...b])
    const other = places.find((place) => place.name !== places[0].name)
    if (other === undefined) return places
    throw new SourceFault(
      `branches end in different places: ${places[0].name} and ${other.name}. ` +
      'Close in each branch or loop what it opens, or write the part that differs with <%~ %>',
      this.program.lineAt(node.start)
    )
  }
}

function distinct (places: Places): Places {
  return [...new Set(places)].slice(0, MAX_PLACES)
}

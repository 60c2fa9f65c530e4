// Answers a downward query in one walk in document order. That saves fontoxpath's fixed cost, which is several times
// that of reading a small document, and it leaves unbuilt each element whose text lacks the name that is sought.
import {
  ATTRIBUTE, DOCUMENT, documentOf, ELEMENT, type DomChild, type DomElement, type DomNode, type DomParent
} from '../dom.js'
import { isDeclaration } from '../namespaces.js'
import { WordSearch } from '../scan.js'
import type { Atom, XPathBindings } from './bindings.js'
import type { DownwardQuery, Operand, Predicate, Step } from './downward-plan.js'
import { nameIndexOf } from './name-index.js'

const PLAIN_NUMBER = /^-?\d+(?:\.\d+)?$/

/** Takes a match. It gives `true` to end the search. */
type OnMatch = (node: DomNode) => boolean
/** How many of one parent's children have come to each predicate that counts positions. */
type Positions = Map<Predicate, number>

/** Gives `undefined` if a value needs XPath's rules for types, which are left to fontoxpath. */
export function runDownward (
  query: DownwardQuery, context: DomNode, bindings: XPathBindings, firstOnly: boolean
): DomNode[] | undefined {
  if (!query.variables.every((name) => Object.hasOwn(bindings.variables, name))) return undefined
  const start = query.isFromRoot ? documentOf(context) : context
  if (!isParent(start)) return []

  const { position } = query
  const enough = position ?? (firstOnly ? 1 : Infinity)
  const matches: DomNode[] = []
  const walk = new Walk(start, bindings)
  walk.find(start, query.steps, (node) => matches.push(node) >= enough && walk.mayStop)
  if (walk.needsTypes) return undefined
  return position === undefined ? matches : matches.slice(position - 1, position)
}

class Walk {
  needsTypes = false
  /** Whether the walk may end early. After a comparison with a number it may not: a later non-number is an error. */
  mayStop = true
  #searches: Map<Step, WordSearch> | undefined

  constructor (private readonly start: DomParent, private readonly bindings: XPathBindings) {}

  /** Tells whether `onMatch` ended it. Bit `i` of `open` means that step `i` may match directly below `parent`. */
  find (parent: DomParent, steps: Step[], onMatch: OnMatch, open = 1): boolean {
    const last = steps.length - 1
    const onlyStep = onlyShallowStep(steps, open)
    if (hasBit(open, last) && steps[last].nodeType === ATTRIBUTE) {
      if (parent.nodeType === ELEMENT && this.#findAttributes(parent, steps[last], onMatch)) return true
      if (onlyStep !== undefined) return false
    }

    const positions = steps.some(countsPositions) ? new Map<Predicate, number>() : undefined
    for (const child of candidatesIn(parent, onlyStep)) {
      if (onlyStep !== undefined && this.#isPastPosition(onlyStep, positions)) break
      let openBelow = 0
      for (let i = 0; i <= last; i++) {
        if (!hasBit(open, i)) continue
        const step = steps[i]
        if (step.isDeep && child.nodeType === ELEMENT && this.#mayHold(child, step)) openBelow |= 1 << i
        if (!this.#matches(child, step, positions)) continue
        if (i < last) openBelow |= 1 << (i + 1)
        else if (onMatch(child)) return true
      }
      if (openBelow !== 0 && child.nodeType === ELEMENT && this.find(child, steps, onMatch, openBelow)) return true
    }
    return false
  }

  #findAttributes ({ attributes }: DomElement, step: Step, onMatch: OnMatch): boolean {
    // `@type` means `xsi:type` only on an element that has no plain `type`.
    const plain = step.prefix === '' ? attributes.find(({ nodeName }) => nodeName === step.localName) : undefined
    return (plain === undefined ? attributes : [plain]).some((attribute) => {
      return !isDeclaration(attribute.nodeName) && this.#matches(attribute, step) && onMatch(attribute)
    })
  }

  /** Whether a predicate `[n]` has already met the nth child, so that no later one can match. */
  #isPastPosition ({ predicates }: Step, positions?: Positions): boolean {
    return this.mayStop && predicates.some((predicate) => {
      const counted = positions?.get(predicate) ?? 0
      return predicate.type === 'position' && counted > 0 && counted === this.#valuesOf(predicate.position)[0]
    })
  }

  #mayHold (element: DomElement, step: Step): boolean {
    if (step.localName === undefined) return true
    const searches = (this.#searches ??= new Map<Step, WordSearch>())
    let search = searches.get(step)
    if (search === undefined) {
      search = new WordSearch(step.localName, element.document.xml, this.start.end)
      searches.set(step, search)
    }
    return search.isIn(element)
  }

  #matches (node: DomNode, step: Step, positions?: Positions): boolean {
    if (node.nodeType !== step.nodeType) return false
    if (node.nodeType === ELEMENT || node.nodeType === ATTRIBUTE) {
      if (step.localName !== undefined && node.localName !== step.localName) return false
      if (step.prefix !== '' && (node.namespaceURI ?? '') !== this.bindings.namespaces[step.prefix]) return false
    }
    return step.predicates.every((predicate) => this.#holds(predicate, node, positions))
  }

  #holds (predicate: Predicate, node: DomNode, positions?: Positions): boolean {
    if (predicate.type === 'position') {
      const wanted = this.#valuesOf(predicate.position)
      if (wanted.length !== 1 || typeof wanted[0] !== 'number') this.needsTypes = true
      const position = (positions?.get(predicate) ?? 0) + 1
      positions?.set(predicate, position)
      return position === wanted[0]
    }

    const { steps, equals } = predicate
    let holds = false
    const onFound = (found: DomNode): boolean => {
      if (equals === undefined || this.#valuesOf(equals).some((value) => this.#equals(found.text, value))) holds = true
      return holds && this.mayStop
    }
    if (steps.length === 0) onFound(node)
    else if (isParent(node)) this.find(node, steps, onFound)
    return holds
  }

  #equals (text: string, value: Atom): boolean {
    if (typeof value === 'string') return text === value
    this.mayStop = false
    if (typeof value === 'number' && PLAIN_NUMBER.test(text)) return Number(text) === value
    this.needsTypes = true
    return false
  }

  #valuesOf (operand: Operand): Atom[] {
    return 'literal' in operand ? [operand.literal] : this.bindings.variables[operand.variable]
  }
}

/** The one step that is open, unless it may also match further down. */
function onlyShallowStep (steps: Step[], open: number): Step | undefined {
  return steps.find((step, i) => open === 1 << i && !step.isDeep)
}

function candidatesIn (parent: DomParent, onlyStep: Step | undefined): readonly DomChild[] {
  if (onlyStep?.localName === undefined) return parent.children
  const index = nameIndexOf(parent)
  return index === undefined ? parent.children : index.byName.get(onlyStep.localName) ?? []
}

function hasBit (bits: number, index: number): boolean {
  return (bits & (1 << index)) !== 0
}

function countsPositions ({ predicates }: Step): boolean {
  return predicates.some(({ type }) => type === 'position')
}

function isParent (node: DomNode): node is DomParent {
  return node.nodeType === ELEMENT || node.nodeType === DOCUMENT
}

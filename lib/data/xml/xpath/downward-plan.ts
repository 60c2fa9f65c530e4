// Recognises a query that only goes downwards, such as `//Line[@sku = $sku]/Qty`, and lists its steps.
import { ATTRIBUTE, ELEMENT, TEXT } from '../dom.js'
import {
  axisOf, childOf, isAnyDepth, nameTestOf, predicatesOf, prefixOf, testOf, uriOf, type XPathAst
} from './syntax-tree.js'

/** The evaluator keeps the steps that may match at a node as the bits of one integer. */
const MAX_STEPS = 30

export type Operand = { literal: string | number } | { variable: string }

export type Predicate =
  | { type: 'position', position: Operand }
  /** Without `equals`, the path only has to find something. */
  | { type: 'path', steps: Step[], equals?: Operand }

export interface Step {
  nodeType: typeof ELEMENT | typeof ATTRIBUTE | typeof TEXT
  localName: string | undefined
  prefix: string
  /** It comes after `//`. */
  isDeep: boolean
  predicates: Predicate[]
}

export interface DownwardQuery {
  isFromRoot: boolean
  steps: Step[]
  /** The `n` of `(path)[n]`. */
  position?: number
  variables: string[]
}

export function planDownward (expression: XPathAst): DownwardQuery | undefined {
  const { path, position } = withoutPosition(expression)
  if (path.localName !== 'pathExpr') return undefined
  const isFromRoot = path.children[0].localName === 'rootExpr'
  const steps = planSteps(path.children.slice(isFromRoot ? 1 : 0))
  if (steps === undefined || steps.length === 0) return undefined
  return { isFromRoot, steps, position, variables: variablesIn(steps) }
}

/** Takes `(path)[n]` apart. */
function withoutPosition (expression: XPathAst): { path: XPathAst, position?: number } {
  const [step] = expression.children
  const isOneStep = expression.localName === 'pathExpr' && expression.children.length === 1
  const inner = isOneStep ? childOf(step, 'filterExpr')?.children[0] : undefined
  if (inner?.localName !== 'sequenceExpr' || inner.children.length !== 1) return { path: expression }

  const predicates = predicatesOf(step)
  if (predicates.length !== 1 || predicates[0].localName !== 'integerConstantExpr') return { path: expression }
  return { path: inner.children[0], position: Number(predicates[0].textContent) }
}

function planSteps (parts: XPathAst[]): Step[] | undefined {
  const steps: Step[] = []
  let isDeep = false
  for (const part of parts.filter((part) => !isDot(part))) {
    if (isAnyDepth(part)) {
      isDeep = true
      continue
    }
    const step = planStep(part, isDeep)
    if (step === undefined) return undefined
    steps.push(step)
    isDeep = false
  }
  return isDeep || steps.length > MAX_STEPS ? undefined : steps
}

function isDot (step: XPathAst): boolean {
  return step.children.length === 1 && childOf(step, 'filterExpr')?.children[0].localName === 'contextItemExpr'
}

function planStep (step: XPathAst, isDeep: boolean): Step | undefined {
  const axis = axisOf(step)
  if (axis !== 'child' && axis !== 'attribute') return undefined
  const predicates = predicatesOf(step).map(planPredicate)
  if (!predicates.every((predicate) => predicate !== undefined)) return undefined

  const test = testOf(step)
  if (test.localName === 'textTest' && axis === 'child') {
    return { nodeType: TEXT, localName: undefined, prefix: '', isDeep, predicates }
  }
  const name = ['nameTest', 'Wildcard'].includes(test.localName) ? nameTestOf(test) : undefined
  if (name === undefined || name.isExplicit) return undefined
  // XPath leaves the order of attributes open, so only fontoxpath can say which is the second.
  if (axis === 'attribute' && predicates.some(({ type }) => type === 'position')) return undefined

  const nodeType = axis === 'child' ? ELEMENT : ATTRIBUTE
  return { nodeType, localName: name.localName, prefix: name.prefix, isDeep, predicates }
}

function planPredicate (predicate: XPathAst): Predicate | undefined {
  if (predicate.localName === 'equalOp') {
    const [left, right] = predicate.children.map((operand) => operand.children[0])
    return planComparison(left, right) ?? planComparison(right, left)
  }
  const position = planOperand(predicate)
  if (position !== undefined) return { type: 'position', position }
  const steps = planNearPath(predicate)
  return steps && { type: 'path', steps }
}

function planComparison (path: XPathAst, value: XPathAst): Predicate | undefined {
  const steps = planNearPath(path)
  const equals = planOperand(value)
  return steps && equals && { type: 'path', steps, equals }
}

/** A path in a predicate. With `//` it could visit a node once for each ancestor, which needs the limit on steps. */
function planNearPath (path: XPathAst): Step[] | undefined {
  if (path.localName === 'contextItemExpr') return []
  const steps = path.localName === 'pathExpr' ? planSteps(path.children) : undefined
  return steps?.some(({ isDeep }) => isDeep) === false ? steps : undefined
}

function planOperand (operand: XPathAst): Operand | undefined {
  const text = operand.textContent ?? ''
  switch (operand.localName) {
    case 'stringConstantExpr':
      return { literal: text }
    case 'integerConstantExpr':
    case 'decimalConstantExpr':
      return { literal: Number(text) }
    case 'varRef': {
      const [name] = operand.children
      return prefixOf(name) === '' && uriOf(name) === undefined ? { variable: text } : undefined
    }
  }
}

function variablesIn (steps: Step[]): string[] {
  return steps.flatMap((step) => step.predicates).flatMap((predicate) => {
    const operand = predicate.type === 'position' ? predicate.position : predicate.equals
    const own = operand !== undefined && 'variable' in operand ? [operand.variable] : []
    return predicate.type === 'path' ? [...own, ...variablesIn(predicate.steps)] : own
  })
}

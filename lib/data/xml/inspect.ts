// What can be known of a path or an XPath expression that is written in a template, before any request.
import { ifValid } from '../../base/errors.js'
import { isName, localName } from './syntax.js'
import { axisOf, findAll, nameTestOf, parse, testOf, type XPathAst } from './xpath/syntax-tree.js'

export { xpathProblem } from './xpath/problems.js'

export interface XmlName {
  kind: 'element' | 'attribute'
  /** Without its prefix. */
  name: string
  /** The element of the step before, if this one must lie directly in that. */
  parent?: string
}

/** The names in a path for `xmlText` and its kin, such as `Order/Line/@sku`. */
export function namesInPath (path: string): XmlName[] {
  const steps = path.split('/').map((step): XmlName | undefined => {
    const kind = step.startsWith('@') ? 'attribute' : 'element'
    const name = kind === 'attribute' ? step.slice(1) : step
    return isName(name) ? { kind, name: localName(name) } : undefined
  })
  return steps.flatMap((step, i) => step === undefined ? [] : { ...step, parent: steps[i - 1]?.name })
}

/** The names that the steps of an expression ask for. A malformed one has none. */
export function namesInXPath (expression: string): XmlName[] {
  return stepsOf(expression).flatMap((step) => {
    const name = nameOfStep(step)
    if (name === undefined) return []
    const isAttribute = axisOf(step) === 'attribute' || testOf(step).localName === 'attributeTest'
    const before = isAttribute || axisOf(step) === 'child' ? step.previousElementSibling : null
    const parent = before === null || axisOf(before) === undefined ? undefined : nameOfStep(before)
    return { kind: isAttribute ? 'attribute' : 'element', name, parent }
  })
}

function nameOfStep (step: XPathAst): string | undefined {
  return nameTestOf(testOf(step))?.localName
}

function stepsOf (expression: string): XPathAst[] {
  const steps = ifValid(() => findAll(parse(expression), 'stepExpr')) ?? []
  return steps.filter((step) => axisOf(step) !== undefined)
}

// What can be known of a path or an XPath expression that is written in a template, before any request.
import { ifValid } from '../../base/errors.js'
import { isName, localName } from './syntax.js'
import { axisOf, findAll, nameTestOf, parse, testOf, type XPathAst } from './xpath/syntax-tree.js'

export { xpathProblem } from './xpath/problems.js'

export interface XmlName {
  kind: 'element' | 'attribute'
  /** Without its prefix. */
  name: string
}

/** The names in a path for `xmlText` and its kin, such as `Order/Line/@sku`. */
export function namesInPath (path: string): XmlName[] {
  return path.split('/').flatMap((step) => {
    const kind = step.startsWith('@') ? 'attribute' : 'element'
    const name = kind === 'attribute' ? step.slice(1) : step
    return isName(name) ? { kind, name: localName(name) } : []
  })
}

/** The names that the steps of an expression ask for. A malformed one has none. */
export function namesInXPath (expression: string): XmlName[] {
  return stepsOf(expression).flatMap((step) => {
    const test = testOf(step)
    const name = nameTestOf(test)?.localName
    const isAttribute = axisOf(step) === 'attribute' || test.localName === 'attributeTest'
    return name === undefined ? [] : { kind: isAttribute ? 'attribute' : 'element', name }
  })
}

function stepsOf (expression: string): XPathAst[] {
  const steps = ifValid(() => findAll(parse(expression), 'stepExpr')) ?? []
  return steps.filter((step) => axisOf(step) !== undefined)
}

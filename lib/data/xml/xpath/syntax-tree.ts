// Reads and builds fontoxpath's syntax tree, which is XQueryX (https://www.w3.org/TR/xqueryx-31/) in a slimdom DOM.
// fontoxpath does not promise which form of that tree it writes or accepts, and the files here take its nodes by name
// and by position. So package.json pins the version that the tests have run against.
import type { Element } from 'slimdom'
import { fontoxpath, slimdom } from '../../../base/libraries.js'

const XQUERYX = 'http://www.w3.org/2005/XQueryX'

export type XPathAst = Element

/** What a step asks of a node's name. */
export interface NameTest {
  /** `undefined` for `*` and `p:*`. */
  localName: string | undefined
  /** `''` where none is written. */
  prefix: string
  /** It is written as `Q{uri}name`, `Q{uri}*` or `*:name`. */
  isExplicit: boolean
}

/** Gives the `queryBody`, whose one child is the expression. */
export function parse (expression: string): XPathAst {
  const { parseScript, evaluateXPath } = fontoxpath()
  const options = { language: evaluateXPath.XPATH_3_1_LANGUAGE, annotateAst: false }
  return findAll(parseScript<Element>(expression, options, new (slimdom().Document)()), 'queryBody')[0]
}

export function findAll (root: XPathAst, type: string): XPathAst[] {
  return root.getElementsByTagNameNS(XQUERYX, type)
}

export function childOf (parent: XPathAst, type: string): XPathAst | undefined {
  return parent.children.find(({ localName }) => localName === type)
}

export function create (beside: XPathAst, type: string, ...children: XPathAst[]): XPathAst {
  const element = slimdom().unsafeCreateElement(beside.ownerDocument!, type, XQUERYX, 'xqx')
  element.append(...children)
  return element
}

/** The syntax tree of `pattern`, with `parts` in the places of its `$_`. */
export function fill (pattern: string, ...parts: XPathAst[]): XPathAst {
  const body = parse(pattern)
  const holes = findAll(body, 'varRef').filter((variable) => variable.textContent === '_')
  holes.forEach((hole, i) => hole.replaceWith(create(hole, 'sequenceExpr', parts[i])))
  return body.children[0]
}

/** `undefined` for a step that is an expression, such as `.` or `string()`. */
export function axisOf (step: XPathAst): string | undefined {
  return childOf(step, 'xpathAxis')?.textContent ?? undefined
}

/** The test of a step that has an axis, such as a `nameTest` or a `textTest`. */
export function testOf (step: XPathAst): XPathAst {
  return step.children[1]
}

export function predicatesOf (step: XPathAst): XPathAst[] {
  return childOf(step, 'predicates')?.children ?? []
}

/** Whether it is the step that `//` stands for. */
export function isAnyDepth (step: XPathAst): boolean {
  return axisOf(step) === 'descendant-or-self' && step.lastElementChild?.localName === 'anyKindTest'
}

export function prefixOf (name: XPathAst): string {
  return name.getAttributeNS(XQUERYX, 'prefix') ?? ''
}

export function uriOf (name: XPathAst): string | undefined {
  return name.getAttributeNS(XQUERYX, 'URI') ?? undefined
}

/** The name in a test such as `a`, `p:*` or `element(a)`. A test such as `text()` has none. */
export function nameTestOf (test: XPathAst): NameTest | undefined {
  if (test.localName === 'Wildcard') {
    const [before, after] = test.children as Array<XPathAst | undefined>
    const localName = after?.localName === 'NCName' ? after.textContent! : undefined
    const prefix = before?.localName === 'NCName' ? before.textContent! : ''
    return { localName, prefix, isExplicit: after !== undefined && prefix === '' }
  }
  const name = test.localName === 'nameTest' ? test : findAll(test, 'QName').at(0)
  return name && { localName: name.textContent!, prefix: prefixOf(name), isExplicit: uriOf(name) !== undefined }
}

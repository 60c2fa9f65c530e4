// Which namespace a prefix stands for, at one element of a document.
import { localName } from './syntax.js'

export const XMLNS = 'http://www.w3.org/2000/xmlns/'
/** `request.xml` accepts a prefix that nothing declares. Its namespace is this and the prefix. */
export const UNDECLARED = 'undeclared prefix '

/** The prefixes that one element declares, and those around it. The default namespace has the prefix `''`. */
export interface Namespaces {
  declared: ReadonlyMap<string, string>
  outer?: Namespaces
}

interface Attribute {
  nodeName: string
  text: string
}

export const OUTERMOST: Namespaces = { declared: new Map([['xml', 'http://www.w3.org/XML/1998/namespace']]) }

export function prefixOf (name: string): string | null {
  return name.slice(0, -localName(name).length - 1) || null
}

export function isDeclaration (attributeName: string): boolean {
  return attributeName === 'xmlns' || attributeName.startsWith('xmlns:')
}

/** The namespaces of an element with these attributes. It is `outer` itself if they declare nothing. */
export function namespacesWithin (outer: Namespaces, attributes: readonly Attribute[]): Namespaces {
  const declarations = attributes.filter(({ nodeName }) => isDeclaration(nodeName))
  if (declarations.length === 0) return outer
  const declared = new Map(declarations.map(({ nodeName, text }) => [nodeName.slice('xmlns:'.length), text]))
  return { declared, outer }
}

export function namespaceIn (namespaces: Namespaces | undefined, prefix: string): string | undefined {
  while (namespaces !== undefined && !namespaces.declared.has(prefix)) namespaces = namespaces.outer
  return namespaces?.declared.get(prefix)
}

export function namespaceOfName (namespaces: Namespaces, prefix: string): string | null {
  return namespaceIn(namespaces, prefix) || (prefix === '' ? null : UNDECLARED + prefix)
}

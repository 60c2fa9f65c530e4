// The functions of ours that a rewritten query calls.
import { fontoxpath } from '../../../base/libraries.js'

export const OWN_NAMESPACE = 'urn:fastify-render-request'

export function register (
  localName: string, parameters: string[], result: string, run: (...args: never[]) => unknown
): void {
  const name = { namespaceURI: OWN_NAMESPACE, localName }
  fontoxpath().registerCustomXPathFunction(name, parameters, result, (_context, ...args) => run(...args as never[]))
}

// Follows a value back to the request, through variables, loops and whatever leaves its text as it is.
import type { AnyNode, CallExpression, Identifier } from 'acorn'
import { isFunction, literalText, methodOf, receiverOf } from '../parse/ast.js'
import type { Code } from '../analysis/analysis.js'
import { EQUALITY, isNumber, REQUEST_HELPERS, resolvePath, XML_TEXT_HELPERS } from '../analysis/value-types.js'

/** `data` may be text, an object or a list. A `match` of `xpathAll` is safe to print, and its text is not. */
type Kind = 'text' | 'data' | 'match' | undefined

const REQUEST_TEXT = /^request\.(?:(?:path|url|host)$|(?:params|query|form|headers|cookies)\.[^.]+$)/
const REQUEST_DATA = /^request\.(?:json|xml|params|query\w*|form\w*|headers\w*|cookies|files)$/

/** These give one of their arguments, or a part of one. */
const SELECTING_HELPERS = ['defaultTo', 'safeField', 'split', 'xmlElements', 'xmlTextArray', 'xmlValueArray']
const SELECTING_METHODS = ['at', 'find', 'filter', 'slice', 'split', 'toSorted', 'toReversed']
/** These give the text of their first argument as it is, or nearly. */
const TEXT_HELPERS = [
  'upper', 'lower', 'title', 'trim', 'trimPrefix', 'trimSuffix', 'substr', 'repeat', 'join', 'base64Decode',
  'String', 'decodeURIComponent', ...XML_TEXT_HELPERS
]
const TEXT_METHODS = /^(?:trim\w*|pad(?:Start|End)|to(?:Upper|Lower)Case|toString|substring|join)$/
const VISITING_METHODS = ['forEach', 'map', 'flatMap']
/** What a template asks of a value before it trusts it. */
const VALIDATING_METHODS = ['includes', 'has', 'test']
const XPATH_WITHOUT_TEXT = /^\s*(?:count|sum|avg|min|max|number|round|string-length|boolean|not|exists|empty)\s*\(/
/** Replacing anything else may be the template's own way to escape. */
const ONLY_WHITE_SPACE = /^(?:\s|\\[nrst]|[?+|])+$/

export class ClientValues {
  readonly #kinds = new Map<AnyNode, Kind>()

  constructor (private readonly code: Code) {}

  /** It gives `undefined` for what is not from the client, and where it cannot tell. */
  kindOf (node: AnyNode | undefined): Kind {
    if (node === undefined) return undefined
    if (!this.#kinds.has(node)) {
      // Variables can be set to each other in a circle.
      this.#kinds.set(node, undefined)
      this.#kinds.set(node, this.#find(node))
    }
    return this.#kinds.get(node)
  }

  #find (node: AnyNode): Kind {
    if (isNumber(node, this.code)) return undefined
    switch (node.type) {
      case 'Identifier': return this.#ofVariable(node)
      case 'ChainExpression': return this.kindOf(node.expression)
      case 'CallExpression': return this.#ofCall(node)
      case 'MemberExpression': {
        const path = resolvePath(node, this.code) ?? ''
        if (REQUEST_TEXT.test(path)) return 'text'
        if (path === 'request.files.*.size') return undefined
        return REQUEST_DATA.test(path) ? 'data' : this.kindOf(node.object)
      }
      case 'LogicalExpression': return this.#ofAny(node.operator === '&&' ? [node.right] : [node.left, node.right])
      case 'ConditionalExpression': return this.#ofAny([node.consequent, node.alternate])
      case 'BinaryExpression': return node.operator === '+' ? this.#asText([node.left, node.right]) : undefined
      case 'TemplateLiteral': return this.#asText(node.expressions)
      default: return undefined
    }
  }

  #ofAny (nodes: AnyNode[]): Kind {
    return nodes.map((node) => this.kindOf(node)).find((kind) => kind !== undefined)
  }

  #asText (nodes: AnyNode[]): Kind {
    return this.#ofAny(nodes) === undefined ? undefined : 'text'
  }

  #ofVariable (node: Identifier): Kind {
    const { code } = this
    const variable = code.variableOf(node)
    const [definition] = variable?.defs ?? []
    if (variable === undefined || definition === undefined) return undefined
    if (variable.references.some(({ identifier }) => this.#isValidated(identifier as AnyNode))) return undefined

    const values = variable.references.flatMap(({ writeExpr }) => writeExpr as AnyNode | null ?? [])
    const owner = definition.node as AnyNode
    if (isFunction(owner) && values.length === 0) {
      const call = code.parentOf(owner)
      const isItem = owner.params.length > 0 && (definition.name as AnyNode).end <= owner.params[0].end
      return isItem && VISITING_METHODS.includes(methodOf(call) ?? '') ? this.kindOf(receiverOf(call)) : undefined
    }
    // After `text = sanitize(text)`, it is no longer the client's.
    const unknown = values.filter(({ type }) => type !== 'Literal')
    return unknown.every((value) => this.kindOf(value) !== undefined) ? this.#ofAny(unknown) : undefined
  }

  #isValidated (use: AnyNode): boolean {
    const user = this.code.parentOf(use)
    if (user?.type === 'BinaryExpression') return EQUALITY.includes(user.operator) && Boolean(literalText(user.right))
    if (user?.type !== 'CallExpression') return false
    if (this.code.builtIn(user.callee) === 'contains') return user.arguments[1] === use
    return VALIDATING_METHODS.includes(methodOf(user) ?? '')
  }

  #ofCall (call: CallExpression): Kind {
    const receiver = receiverOf(call)
    if (receiver !== undefined) return this.#ofMethod(methodOf(call) ?? '', receiver, call.arguments[0])

    const name = this.code.freeName(call.callee) ?? ''
    if (this.code.scope.replaced.has(name)) return undefined
    if (REQUEST_HELPERS.includes(name)) return 'text'
    if (SELECTING_HELPERS.includes(name)) return this.#ofAny(call.arguments)

    const [first, second] = call.arguments as Array<AnyNode | undefined>
    if (first === undefined) return undefined
    switch (name) {
      case 'required': return this.kindOf(first)
      case 'tern': return this.#ofAny(call.arguments.slice(1))
      case 'T': return this.#asText(second === undefined ? [] : valuesIn(second))
      case 'replace': return isWhiteSpace(second) ? this.#asText([first]) : undefined
      case 'xpathAll': return this.kindOf(first) && 'match'
      case 'xpath': return XPATH_WITHOUT_TEXT.test(literalText(second) ?? '') ? undefined : this.#asText([first])
      default: return TEXT_HELPERS.includes(name) ? this.#asText([first]) : undefined
    }
  }

  #ofMethod (method: string, receiver: AnyNode, argument: AnyNode | undefined): Kind {
    if (SELECTING_METHODS.includes(method)) return this.kindOf(receiver)
    if (method === 'map') return argument !== undefined && isFunction(argument) ? this.kindOf(argument.body) : undefined
    const keepsText = method.startsWith('replace') ? isWhiteSpace(argument) : TEXT_METHODS.test(method)
    return keepsText ? this.#asText([receiver]) : undefined
  }
}

function valuesIn (node: AnyNode): AnyNode[] {
  if (node.type !== 'ObjectExpression') return [node]
  return node.properties.map((property) => property.type === 'Property' ? property.value : property.argument)
}

function isWhiteSpace (pattern: AnyNode | undefined): boolean {
  const source = pattern?.type === 'Literal' ? pattern.regex?.pattern : undefined
  return ONLY_WHITE_SPACE.test(source ?? literalText(pattern) ?? '')
}

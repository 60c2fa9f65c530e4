// A literal argument that cannot be right: `'YYYY-MM-dd'`, `'Europe/Berln'`, a malformed XPath.
import type { AnyNode, CallExpression } from 'acorn'
import { isStatus } from '../../../base/validators.js'
import type { Remark } from '../../faults.js'
import { fieldOf, literalKeys, literalText } from '../../analysis/syntax.js'
import { problemOfArguments, UNKNOWN } from '../../../data/format-options.js'
import { xpathProblem } from '../../../data/xml/inspect.js'
import type { Code } from '../code.js'
import type { Rule } from '../rule.js'
import { REQUEST_HELPERS, resolve } from '../value-kinds.js'

type Check = (helper: string, args: unknown[]) => string | undefined

const CHECKS: ReadonlyArray<[helpers: string[], check: Check]> = [
  [['formatDate', 'parseDate', 'addTime', 'formatNumber', 'T', 'THtml'], problemOfArguments],
  [['xpath', 'xpathAll'], checkXpath],
  [REQUEST_HELPERS, checkKey],
  [['abort'], checkAbort]
]

export const badArgument: Rule = {
  name: 'bad-argument',
  severity: 'warning',
  find: (code) => [
    ...CHECKS.flatMap(([helpers, check]) => code.calls(...helpers).flatMap((call) => remarksOn(call, check, code))),
    ...code.methodCalls('response', 'status').flatMap((call) => remarksOn(call, checkStatus, code))
  ]
}

function remarksOn (call: CallExpression, check: Check, code: Code): Remark[] {
  if (call.arguments.some(({ type }) => type === 'SpreadElement')) return []
  const problem = check(code.pathOf(call.callee) ?? '', call.arguments.map((argument) => valueOf(argument, code)))
  return problem === undefined ? [] : [code.remark(call, problem)]
}

/** Each part that is only known at run time is `UNKNOWN`. */
function valueOf (node: AnyNode, code: Code): unknown {
  // An object in a constant may be changed later, and a text cannot.
  const constant = resolve(node, code)
  const text = literalText(constant)
  if (text !== undefined) return text
  if (constant.type === 'Literal' && !('regex' in constant)) return constant.value

  if (node.type !== 'ObjectExpression' || literalKeys(node) === undefined) return UNKNOWN
  const properties = node.properties.filter((property) => property.type === 'Property')
  return Object.fromEntries(properties.map((property) => [fieldOf(property), valueOf(property.value, code)]))
}

function checkXpath (helper: string, [, expression]: unknown[]): string | undefined {
  const problem = typeof expression === 'string' ? xpathProblem(expression) : undefined
  return problem && `${helper} cannot run its expression: ${problem}`
}

function checkKey (helper: string, [key]: unknown[]): string | undefined {
  if (typeof key !== 'string') return undefined
  // A form may use a whole question as a name.
  if (/^[\w-]+, \S+$/.test(key)) return `${helper} takes the name and the default as two arguments, each in its quotes`
  return helper === 'header' && /\s|:$/.test(key) ? `no header can have the name "${key}"` : undefined
}

function checkStatus (helper: string, [status]: unknown[]): string | undefined {
  return status === UNKNOWN || isStatus(Number(status)) ? undefined : `${helper} takes an integer from 200 to 599`
}

function checkAbort (helper: string, [status]: unknown[]): string | undefined {
  if (status === UNKNOWN) return undefined
  const isError = isStatus(Number(status)) && Number(status) >= 400
  return isError ? undefined : `${helper} takes a status from 400 to 599 first`
}

// Turns a template's program into the source of its function. In it, `__frame` is the running
// template, `__literals` its texts, `__helpers` its scope, and `__line` the line that runs.
import type { AnyNode, AssignmentExpression, CallExpression, Function as FunctionNode } from 'acorn'
import { ANY, Derivations } from './derived-strings.js'
import { mustBePresent } from './printed-values.js'
import { WRITE, type Program, type Write } from './program.js'
import { calleeOf, choicesOf, isFunction, isSeparator } from './syntax.js'
import type { Usage } from './usage.js'

/** What a template may name, and how strictly it is compiled. */
export interface Scope {
  helpers: Readonly<Record<string, unknown>>
  /** Those that take the running frame as `this`. */
  contextual: ReadonlySet<string>
  /** The names that the app has given a helper of its own. */
  replaced: ReadonlySet<string>
  /** The fields of `request` and of `response`. */
  fields: Readonly<Record<string, readonly string[]>>
  strict: boolean
  checkJson: boolean
}

type Edit = [start: number, end: number, text: string]

const FRAME_FIELDS = ['request', 'response', 'meta']

/** `callHelpers` are read from the call's options at each render, in place of the scope's. */
export function generate (program: Program, usage: Usage, scope: Scope, callHelpers: readonly string[]): string {
  const helpers = [...usage.names].filter((name) => Object.hasOwn(scope.helpers, name) && !callHelpers.includes(name))
  const contextual = helpers.filter((name) => scope.contextual.has(name))
  // A helper that is only ever called gets the frame at the call, so nothing is bound for each render.
  const called = new Set(contextual.filter((name) => !usage.heldNames.has(name)))
  const locals = [
    '__line = 1',
    ...FRAME_FIELDS.filter((name) => usage.names.has(name)).map((name) => `${name} = __frame.${name}`),
    ...contextual.filter((name) => !called.has(name)).map((name) => `${name} = __helpers.${name}.bind(__frame)`),
    ...callHelpers.map((name) => `${name} = __frame.render.helpers.${name}`)
  ]
  // Each function counts its own lines, so that its caller's line is right again after it returns.
  const functions = program.nodes.filter(isFunction).map((node) => (node as FunctionNode).body).filter(({ type }) => type === 'BlockStatement')
  const body = applyEdits(program, [
    ...functions.map(({ start }): Edit => [start + 1, start + 1, 'let __line; try {']),
    ...lineEdits(program),
    ...callEdits(program, called, scope.strict),
    ...functions.map(({ end }): Edit => [end - 1, end - 1, '} catch (__error) { throw __frame.note(__error, __line) }'])
  ])

  return `'use strict'; const { ${helpers.join(', ')} } = __helpers
const [${program.literals.map((_, i) => `__literal${i}`).join(', ')}] = __literals
return ${usage.isAsync ? 'async ' : ''}function template (it, __frame) {
var ${locals.join(', ')}
try ${body} catch (error) { throw __frame.explain(error, __line) }
}`
}

function lineEdits (program: Program): Edit[] {
  const edits: Edit[] = []
  const insert = (at: number, text: string): void => { edits.push([at, at, text]) }
  const mark = (node: AnyNode): string => `__line = ${program.lineAt(node.start)}`

  for (const node of program.nodes) {
    if (node.type === 'BlockStatement' || node.type === 'SwitchCase') {
      for (const statement of node.type === 'SwitchCase' ? node.consequent : node.body) insert(statement.start, `${mark(statement)};`)
    } else if (node.type === 'IfStatement' && node.alternate?.type === 'IfStatement') {
      insert(program.code.indexOf('(', node.alternate.start) + 1, `${mark(node.alternate)},`)
    }
  }
  return edits
}

function callEdits (program: Program, called: ReadonlySet<string>, isStrict: boolean): Edit[] {
  const edits: Edit[] = []
  const inserts = new Set<AnyNode>()
  const argumentsStart = (call: CallExpression): number => program.code.indexOf('(', call.callee.end) + 1
  let derivations: Derivations | undefined

  function rawOpening (expression: AnyNode): string {
    const origins = (derivations ??= new Derivations(program)).originsOf(expression)
    if (origins.length === 0) return '__frame.raw('
    const edited = derivations.isUnedited(expression) ? [] : origins
    return `__frame.rawDerived(${edited.includes(ANY) ? 'undefined' : JSON.stringify(edited)},`
  }

  function editWrite ({ start, end, right }: AssignmentExpression, { kind, literal }: Write): void {
    const include = kind === 'raw' ? directInclude(right, called) : undefined
    if (kind === 'text') {
      edits.push([start, end, `__frame.out.literal(__literal${literal})`])
    } else if (include !== undefined) {
      inserts.add(include)
      edits.push([start, start + WRITE.length, 'void'])
    } else {
      edits.push([start, start + WRITE.length, kind === 'raw' ? rawOpening(right) : `__frame.out.${valueMethod(right)}(`])
      for (const value of isStrict ? mustBePresent(right) : []) {
        edits.push([value.start, value.start, value.prefix + '__frame.present(('], [value.end, value.end, `), ${program.lineAt(value.start)}, ${JSON.stringify(program.code.slice(value.start, value.end).slice(0, 200))})`])
      }
      edits.push([end, end, ')'])
    }
  }

  function editCall (call: CallExpression, name: string): void {
    const at = argumentsStart(call)
    if (inserts.has(call)) edits.push([call.callee.start, call.callee.end, name === 'include' ? '__frame.insert' : '__frame.insertAsync'])
    else if (name === 'output') edits.push([call.start, at, rawOpening(call.arguments[0] ?? call)])
    else edits.push([call.callee.end, call.callee.end, '.call'], [at, at, '__frame,'])
  }

  // Outer nodes first, so that a write is seen before the include in it.
  for (const node of program.nodes.toReversed()) {
    if (node.type === 'AssignmentExpression') {
      const write = program.writeOf(node)
      if (write !== undefined) editWrite(node, write)
    } else if (node.type === 'CallExpression' && called.has(calleeOf(node) ?? '')) {
      editCall(node, calleeOf(node) as string)
    }
  }
  return edits
}

function valueMethod (expression: AnyNode): string {
  if (isSeparator(expression)) return 'separator'
  if (choicesOf(expression) !== undefined) return 'choice'
  return /^encodeURI(?:Component)?$/.test(calleeOf(expression) ?? '') ? 'encoded' : 'value'
}

/** The call, where a tag is just `include(…)` or `await includeAsync(…)`. Such a partial can write in place. */
function directInclude (expression: AnyNode, called: ReadonlySet<string>): AnyNode | undefined {
  const name = calleeOf(expression) ?? ''
  if (!called.has(name)) return undefined
  if (expression.type === 'AwaitExpression') return name === 'includeAsync' ? expression.argument : undefined
  return name === 'include' ? expression : undefined
}

/** Insertions at one offset keep their order. */
function applyEdits ({ code, body }: Program, edits: Edit[]): string {
  let result = ''
  let copied = body.start
  for (const [start, end, text] of edits.sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
    result += code.slice(copied, start) + text
    copied = end
  }
  return result + code.slice(copied, body.end)
}

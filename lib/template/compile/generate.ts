// Turns a template's program into the source of its function. In it, `__frame` is the running
// template, `__literals` its texts, `__helpers` its scope, and `__line` the line that runs.
import type { AnyNode, AssignmentExpression, CallExpression } from 'acorn'
import { bindHelper, itemCallbacks } from './callbacks.js'
import { ANY, Derivations } from '../analysis/derived-strings.js'
import { builtValues, passedToHelpers, printedBy, type Needed } from '../analysis/needed-values.js'
import { WRITE, type Program, type Write } from '../parse/program.js'
import { calleeOf, choicesOf, isFunction, isSeparator } from '../parse/ast.js'
import type { Usage } from '../analysis/usage.js'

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
  strictAll: boolean
  checkJson: boolean
}

/** Puts `text` in place of a stretch of the program's code. */
interface Edit {
  start: number
  end: number
  text: string
}

const FRAME_FIELDS = ['request', 'response', 'meta']
const MAX_QUOTED_CODE = 200

/** `callHelpers` are read from the call's options at each render, in place of the scope's. */
export function generate (program: Program, usage: Usage, scope: Scope, callHelpers: readonly string[]): string {
  const helpers = [...usage.names].filter((name) => Object.hasOwn(scope.helpers, name) && !callHelpers.includes(name))
  const contextual = helpers.filter((name) => scope.contextual.has(name))
  // A helper that is only ever called gets the frame at the call, so nothing is bound for each render.
  const onlyCalled = new Set(contextual.filter((name) => !usage.heldNames.has(name)))
  const locals = [
    '__line = 1',
    ...FRAME_FIELDS.filter((name) => usage.names.has(name)).map((name) => `${name} = __frame.${name}`),
    ...contextual.filter((name) => !onlyCalled.has(name)).map(bindHelper),
    ...callHelpers.map((name) => `${name} = __frame.render.helpers.${name}`)
  ]

  const isOurs = (name: string): boolean => {
    return !usage.declaredNames.has(name) && !scope.replaced.has(name) && !callHelpers.includes(name)
  }
  const checkedArguments = scope.strict ? passedToHelpers(program, isOurs) : []
  const callbacks = itemCallbacks(program, isOurs)
  // Each function counts its own lines, so that its caller's line is right again after it returns.
  const functions = program.nodes.filter(isFunction)
  const bodies = functions.flatMap(({ body }) => body.type === 'BlockStatement' ? body : [])
  const body = applyEdits(program, [
    ...bodies.map(({ start }) => insert(start + 1, 'let __line; try {')),
    ...lineEdits(program),
    ...(scope.strictAll ? builtValues(program) : []).flatMap((value) => builtValueEdits(program, value)),
    ...callEdits(program, onlyCalled, scope.strict),
    ...callbacks.flatMap(({ start, end }) => [insert(start, '__item => '), insert(end, '(__item)')]),
    ...checkedArguments.flatMap((needed) => checkEdits(program, needed, 'checkArgument', needed.helper)),
    ...bodies.map(({ end }) => insert(end - 1, '} catch (__error) { throw __frame.note(__error, __line) }'))
  ])

  return `'use strict'; const { ${helpers.join(', ')} } = __helpers
const [${program.literals.map((_, i) => `__literal${i}`).join(', ')}] = __literals
return ${usage.isAsync ? 'async ' : ''}function template (it, __frame) {
var ${locals.join(', ')}
try ${body} catch (error) { throw __frame.explain(error, __line) }
}`
}

function insert (at: number, text: string): Edit {
  return { start: at, end: at, text }
}

function lineEdits (program: Program): Edit[] {
  const mark = (node: AnyNode): string => `__line = ${program.lineAt(node.start)}`
  const markAll = (statements: AnyNode[]): Edit[] => statements.map((node) => insert(node.start, `${mark(node)};`))

  return program.nodes.flatMap((node) => {
    if (node.type === 'BlockStatement') return markAll(node.body)
    if (node.type === 'SwitchCase') return markAll(node.consequent)
    if (node.type !== 'IfStatement' || node.alternate?.type !== 'IfStatement') return []
    // No statement can stand before an `else if`, so its mark goes into its test.
    return insert(program.code.indexOf('(', node.alternate.start) + 1, `${mark(node.alternate)},`)
  })
}

/** Sends a value through one of the frame's checks. */
function checkEdits (program: Program, { node, shorthandKey }: Needed, method: string, ...more: string[]): Edit[] {
  const key = shorthandKey === undefined ? '' : `${shorthandKey}: `
  const details = [program.lineAt(node.start), program.sourceOf(node).slice(0, MAX_QUOTED_CODE), ...more]
  return [
    insert(node.start, `${key}__frame.${method}((`),
    insert(node.end, `), ${details.map((detail) => JSON.stringify(detail)).join(', ')})`)
  ]
}

/** Has the frame note a gap in the value, which is a mistake only if the value is printed later. */
function builtValueEdits (program: Program, value: AnyNode): Edit[] {
  return [
    insert(value.start, '__frame.gaps.noteWhole('),
    ...printedBy(value).flatMap((needed) => checkEdits(program, needed, 'gaps.notePart')),
    insert(value.end, ')')
  ]
}

/** Turns each write, and each call of a helper in `onlyCalled`, into a call on the frame. */
function callEdits (program: Program, onlyCalled: ReadonlySet<string>, isStrict: boolean): Edit[] {
  const includesInPlace = new Set<AnyNode>()
  let derivations: Derivations | undefined

  function rawOpening (expression: AnyNode): string {
    derivations ??= new Derivations(program)
    const origins = derivations.originsOf(expression)
    if (origins.length === 0) return '__frame.raw('
    const edited = derivations.isUnedited(expression) ? [] : origins
    return `__frame.rawDerived(${edited.includes(ANY) ? 'undefined' : JSON.stringify(edited)},`
  }

  function editWrite ({ start, end, right }: AssignmentExpression, { kind, literal }: Write): Edit[] {
    if (kind === 'text') return [{ start, end, text: `__frame.out.literal(__literal${literal})` }]
    const openWith = (text: string): Edit => ({ start, end: start + WRITE.length, text })

    const include = kind === 'raw' ? directInclude(right, onlyCalled) : undefined
    if (include !== undefined) {
      includesInPlace.add(include)
      return [openWith('void')]
    }
    return [
      openWith(kind === 'raw' ? rawOpening(right) : `__frame.out.${valueMethod(right)}(`),
      ...(isStrict ? printedBy(right) : []).flatMap((needed) => checkEdits(program, needed, 'checkPrinted')),
      insert(end, ')')
    ]
  }

  function editCall (call: CallExpression, name: string): Edit[] {
    const { start, end } = call.callee
    if (includesInPlace.has(call)) {
      return [{ start, end, text: name === 'include' ? '__frame.insert' : '__frame.insertAsync' }]
    }

    const firstArgument = program.code.indexOf('(', end) + 1
    if (name !== 'output') return [insert(end, '.call'), insert(firstArgument, '__frame,')]
    return [{ start: call.start, end: firstArgument, text: rawOpening(call.arguments[0] ?? call) }]
  }

  // Outer nodes first, so that a write is seen before the include in it.
  return program.nodes.toReversed().flatMap((node) => {
    const write = program.writeOf(node)
    if (write !== undefined) return editWrite(node as AssignmentExpression, write)
    const name = calleeOf(node) ?? ''
    return node.type === 'CallExpression' && onlyCalled.has(name) ? editCall(node, name) : []
  })
}

function valueMethod (expression: AnyNode): string {
  if (isSeparator(expression)) return 'separator'
  if (choicesOf(expression) !== undefined) return 'choice'
  const callee = calleeOf(expression)
  return callee === 'encodeURI' || callee === 'encodeURIComponent' ? 'encoded' : 'value'
}

/** The call, where a tag is just `include(…)` or `await includeAsync(…)`. Such a partial can write in place. */
function directInclude (expression: AnyNode, onlyCalled: ReadonlySet<string>): AnyNode | undefined {
  const name = calleeOf(expression) ?? ''
  if (!onlyCalled.has(name)) return undefined
  if (expression.type === 'AwaitExpression') return name === 'includeAsync' ? expression.argument : undefined
  return name === 'include' ? expression : undefined
}

/** Insertions at one offset keep their order. */
function applyEdits ({ code, body }: Program, edits: Edit[]): string {
  let result = ''
  let copied = body.start
  for (const { start, end, text } of edits.sort((a, b) => a.start - b.start || a.end - b.end)) {
    result += code.slice(copied, start) + text
    copied = end
  }
  return result + code.slice(copied, body.end)
}

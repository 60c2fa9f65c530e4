// Turns a template's program into the source of its function. In it, `__frame` is the running template,
// and `__at` is the offset in the template's source of the statement that runs.
import type { AnyNode, AssignmentExpression, CallExpression } from 'acorn'
import type { Analysis } from '../analysis/analysis.js'
import type { Binding } from '../analysis/bindings.js'
import { blamedHelpers } from '../analysis/blame.js'
import { callsOf, hasRole, hasSpread, iterationOf, knownCallOf, knownCalls } from '../analysis/calls.js'
import { RENDER_NAMES } from '../analysis/environment.js'
import { ANY_SNIPPET, snippetsIn } from '../analysis/snippets.js'
import { chosenFragments, markedFragments } from '../analysis/fragments.js'
import { resolve } from '../analysis/paths.js'
import { builtValues, neededArguments, printedBy, type Needed } from '../analysis/needed-values.js'
import { choicesOf, isSeparator } from '../analysis/value-types.js'
import type { ValueMethod } from '../escape/writer.js'
import { isFunction } from '../parse/ast.js'
import { WRITE, type Write } from '../parse/program.js'
import { cutBooleanAttributes, type Cuts } from './boolean-attributes.js'
import { applyEdits, wrap, type Edit, type EditedCode } from './edits.js'

/** What the generated code takes. It gives the template's function. */
export const PARAMETERS = ['__helpers', '__builtIns', '__literals', '__asValue', '__asCallback']

const UP_TO_ARGUMENTS = /(?:\/\*[^]*?\*\/|\/\/.*|[^(])*?\(/y

/** The names that a template takes from outside. */
export function outerNamesOf ({ bindings }: Analysis): string[] {
  return [...new Set([...bindings.free.keys(), ...bindings.hoisted.keys()])]
}

/** `callHelpers` are read from the call's options at each render. */
export function generate (analysis: Analysis, callHelpers: readonly string[]): EditedCode & Pick<Cuts, 'literals'> {
  const { program } = analysis
  const { literals, openings } = cutBooleanAttributes(analysis)
  const { constants, locals, needFrame } = preludeOf(analysis, callHelpers)
  const head = `'use strict'; ${constants.join('')}
const [${literals.map((_, i) => `__literal${i}`).join(', ')}] = __literals
return ${analysis.isAsync ? 'async ' : ''}function template (it, __frame) {
var __at = 0; ${locals.join('')}
`
  const edited = applyEdits(program, head, [
    wrap(program.body, 'try ', ' catch (error) { throw __frame.explain(error, __at) }}'),
    ...positionEdits(analysis),
    ...analysis.environment.strict ? gapEdits(analysis, openings) : [],
    ...writeEdits(analysis, needFrame, openings),
    ...fragmentEdits(analysis),
    ...blameEdits(analysis),
    ...callbackEdits(analysis)
  ])
  return { ...edited, literals }
}

interface Prelude {
  /** Those that all renders share. */
  constants: string[]
  locals: string[]
  /** The built-ins that get the frame at each call, so that nothing is bound for each render. */
  needFrame: Set<AnyNode>
}

function preludeOf (analysis: Analysis, callHelpers: readonly string[]): Prelude {
  const { helpers } = analysis.environment
  const { constants, locals, needFrame }: Prelude = { constants: [], locals: [], needFrame: new Set() }

  for (const name of outerNamesOf(analysis)) {
    const binding = analysis.bindings.free.get(name)
    const builtIn = (binding ?? analysis.bindings.hoisted.get(name))?.builtIn
    if (RENDER_NAMES.includes(name)) {
      if (name !== 'it') locals.push(`var ${name} = __frame.${name};`)
    } else if (callHelpers.includes(name)) {
      locals.push(`var ${name} = __frame.render.helpers.${name};`)
    } else if (Object.hasOwn(helpers, name)) {
      constants.push(`const ${name} = __helpers.${name};`)
    } else if (builtIn !== undefined && binding !== undefined && isOnlyCalled(binding, analysis)) {
      constants.push(`const ${name} = __builtIns.get('${name}').run;`)
      if (builtIn.takesFrame === true) for (const use of binding.uses) needFrame.add(use)
    } else if (builtIn !== undefined) {
      const keyword = builtIn.takesFrame === true ? 'var' : 'const'
      locals.push(`${keyword} ${name} = __asValue(__builtIns.get('${name}'), __frame);`)
    }
  }
  return { constants, locals, needFrame }
}

/** A spread may pass on all that a callback was given. */
function isOnlyCalled ({ uses }: Binding, analysis: Analysis): boolean {
  return uses.every((use) => {
    const call = analysis.callOf(use)
    return call !== undefined && !call.optional && !hasSpread(call)
  })
}

/** These keep `__at` up to date, for a fault whose stack does not lead to the template. */
function positionEdits (analysis: Analysis): Edit[] {
  const { program } = analysis
  const mark = (node: AnyNode, end: string): Edit => wrap(node, `__at = ${program.sourceOffset(node.start)}${end}`)
  // Each function has its own, so that its caller's is right again after it returns.
  const bodies = analysis.functions
    .flatMap(({ body }) => body.type === 'BlockStatement' ? body : [])
    .filter(({ body }) => !body.some((statement) => isRedeclaredFunction(statement, analysis)))
  const ending = '} catch (__error) { throw __frame.note(__error, __at) }'
  // No statement can stand before an `else if`, so its mark goes into its test.
  const tests = analysis.nodes('IfStatement').flatMap(({ alternate }) => {
    return alternate?.type === 'IfStatement' ? alternate.test : []
  })
  const codeTags = program.spans.filter(({ token }) => token.kind === 'code')

  return [
    ...bodies.map(({ start, end }) => wrap({ start: start + 1, end: end - 1 }, 'let __at; try {', ending)),
    ...analysis.statementLists.flat().map((node) => mark(node, ';')),
    ...tests.map((test) => mark(test, ',')),
    // These change nothing, and begin a piece of the source map.
    ...codeTags.map(({ contentStart }) => wrap({ start: contentStart, end: Infinity }, ''))
  ]
}

/** A function's body allows that, and the block of a `try` does not. */
function isRedeclaredFunction (node: AnyNode, analysis: Analysis): boolean {
  return node.type === 'FunctionDeclaration' && analysis.variableOf(node.id as AnyNode)?.isReassigned === true
}

/** Turns each write, and each call of a built-in that needs the frame, into a call on the frame. */
function writeEdits (analysis: Analysis, needFrame: Set<AnyNode>, openings: Cuts['openings']): Edit[] {
  const { program } = analysis

  function argumentsStart ({ callee }: CallExpression): number {
    UP_TO_ARGUMENTS.lastIndex = callee.end
    UP_TO_ARGUMENTS.test(program.code)
    return UP_TO_ARGUMENTS.lastIndex
  }

  /** Puts `opening` in place of the call's name and its bracket. */
  function redirect (call: CallExpression, opening: string): Edit {
    needFrame.delete(call.callee)
    return wrap(call, opening, '', argumentsStart(call) - call.start)
  }

  function editWrite (node: AssignmentExpression, { kind, literal }: Write): Edit | Edit[] {
    if (kind === 'text') return wrap(node, `__frame.out.literal(__literal${literal})`, '', node.end - node.start)
    if (kind === 'value') return wrap(node, valueOpening(node.right, openings.get(node), analysis), ')', WRITE.length)

    const include = wholeInclude(node.right, analysis)
    if (include === undefined) return wrap(node, rawOpening(node.right, analysis), ')', WRITE.length)
    const method = include === node.right ? 'insert' : 'insertAsync'
    return [wrap(node, 'void ', '', WRITE.length), redirect(include, `__frame.${method}(`)]
  }

  const writes = analysis.nodes('AssignmentExpression').flatMap((node) => {
    const write = program.writeOf(node)
    return write === undefined ? [] : editWrite(node, write)
  })
  const outputs = callsOf('output', analysis).filter(({ optional }) => !optional).map((call) => {
    return redirect(call, rawOpening(call.arguments[0] ?? call, analysis))
  })
  const calls = [...needFrame].flatMap((name) => {
    const call = analysis.callOf(name) as CallExpression
    return [wrap(name, '', '.call'), wrap({ start: argumentsStart(call), end: call.end }, '__frame,')]
  })
  return [...writes, ...outputs, ...calls]
}

function valueOpening (expression: AnyNode, opening: number | undefined, analysis: Analysis): string {
  const method = valueMethod(expression, analysis)
  if (opening === undefined) return `__frame.out.${method}(`
  return `__frame.out.booleanAttribute(__literal${opening}, __literal${opening + 1}, '${method}',`
}

function valueMethod (expression: AnyNode, analysis: Analysis): ValueMethod {
  const choices = choicesOf(expression, analysis)
  if (choices !== undefined) return isSeparator(choices) ? 'separator' : 'choice'
  // Without the option, a constant that holds an encoded text is a value like any other.
  const { escapeDirectives } = analysis.environment
  const encoding = analysis.calleeOf(escapeDirectives ? resolve(expression, analysis) : expression)?.encoding
  if (encoding === 'json' && escapeDirectives) return 'json'
  return encoding === 'url' || encoding === 'url component' ? 'encoded' : 'value'
}

function rawOpening (expression: AnyNode, analysis: Analysis): string {
  const snippets = snippetsIn(expression, analysis)
  if (snippets.length === 0) return '__frame.raw('
  const edited = [...new Set(snippets.flatMap(({ name, isEdited }) => isEdited ? name : []))]
  return `__frame.rawDerived(${edited.includes(ANY_SNIPPET) ? 'undefined' : JSON.stringify(edited)},`
}

/** The call, where a tag is just `include(…)` or `await includeAsync(…)`. Such a partial can write in place. */
function wholeInclude (expression: AnyNode, analysis: Analysis): CallExpression | undefined {
  const call = knownCallOf(expression, analysis)
  if (call?.node.type !== 'CallExpression' || call.callee.gives !== 'snippet') return undefined
  const isAwaited = call.node !== expression
  return hasRole(call.callee, 'template name') && isAwaited === (call.callee.isAsync === true) ? call.node : undefined
}

/** Sends each value that must not be missing through one of the frame's checks. */
function gapEdits (analysis: Analysis, openings: Cuts['openings']): Edit[] {
  const { program, environment } = analysis
  function check ({ node, shorthandKey }: Needed, method: string, ...more: string[]): Edit {
    const key = shorthandKey === undefined ? '' : `${shorthandKey}: `
    const details = [offsetsOf(node, analysis), ...more]
    return wrap(node, `${key}__frame.${method}((`, `), ${details.join()})`)
  }

  const printed = analysis.nodes('AssignmentExpression').flatMap((node) => {
    const kind = program.writeOf(node)?.kind ?? 'text'
    if (kind === 'text' || (kind === 'raw' && wholeInclude(node.right, analysis) !== undefined)) return []
    const opening = openings.get(node)
    return printedBy(node.right, analysis).map((needed) => {
      if (needed.mayBeOff === true) return check(needed, 'checkUnlessOff')
      const mayBeBoolean = opening !== undefined && needed.isInText !== true
      if (mayBeBoolean) return check(needed, 'checkUnlessOff', `__literal${opening}`)
      const mayWrite = needed.node.type === 'CallExpression' && analysis.calleeOf(needed.node) === undefined
      return check(needed, mayWrite ? 'checkResult' : 'checkPrinted')
    })
  })
  // A gap in one of these is a mistake only if the value is printed later.
  const built = (environment.strictAll ? builtValues(analysis) : []).flatMap((value) => [
    wrap(value, '__frame.gaps.noteWhole(', ')'),
    ...printedBy(value, analysis).map((needed) => check(needed, 'gaps.notePart'))
  ])
  const passed = neededArguments(analysis).map(({ helper, ...needed }) => {
    return check(needed, 'checkArgument', JSON.stringify(helper.name), String(helper.mayRefuse === true))
  })
  return [...built, ...printed, ...passed]
}

/** These tell the render where a fragment or an addition to a block was asked for, for an error at its end. */
function fragmentEdits (analysis: Analysis): Edit[] {
  const calls = [...markedFragments(analysis), ...chosenFragments(analysis)].map(({ node }) => node)
  return [...calls, ...callsOf('addToBlock', analysis)].flatMap(({ arguments: [name] }) => {
    if (name === undefined || name.type === 'SpreadElement') return []
    return wrap(name, '__frame.naming((', `), ${offsetsOf(name, analysis)})`)
  })
}

/** The start and the end of `node` in the template's source, as two arguments. */
function offsetsOf (node: AnyNode, { program }: Analysis): string {
  return `${program.sourceOffset(node.start)}, ${program.sourceOffset(node.end)}`
}

function blameEdits (analysis: Analysis): Edit[] {
  return [...blamedHelpers(analysis)].map(([name, senders]) => {
    return wrap(name, `__frame.blaming(${JSON.stringify(senders)}, `, ')')
  })
}

function callbackEdits (analysis: Analysis): Edit[] {
  return knownCalls(analysis).flatMap((call) => {
    const callback = iterationOf(call)?.callback
    const isWrittenOut = callback === undefined || isFunction(callback) || callback.type === 'Literal'
    return isWrittenOut || hasSpread(call.node) ? [] : wrap(callback, '__asCallback((', '))')
  })
}

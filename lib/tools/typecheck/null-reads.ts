// `expected-null`. The probes of `rewrite.ts` defeat tsc's narrowing, so this gives it the code as it is written.
import type { AnyNode, MemberExpression } from 'acorn'
import type { Analysis } from '../../template/analysis/analysis.js'
import { CERTAIN } from '../../template/analysis/data-flow.js'
import { guardOf } from '../../template/analysis/guards.js'
import { Tracer, type Origin } from '../../template/analysis/origins.js'
import { resolve } from '../../template/analysis/paths.js'
import type { Finding } from '../../template/findings/finding.js'
import { fieldOf, literalText } from '../../template/parse/ast.js'
import { SourceText } from '../../template/source-text.js'
import { spellingOf } from './optional-reads.js'
import { withoutComments } from './rewrite.js'
import type { Diagnostic } from './tsc.js'

/** What tsc says of a value in brackets. */
const DOUBTS = new Map([[2531, 'null'], [2532, 'absent'], [2533, 'null or absent']])

interface Mark {
  at: number
  text: string
  read?: MemberExpression
}

export class NullReads {
  /** The template's code, with a bracket around each value that is asked about. tsc reports a doubt at that bracket. */
  readonly code: string
  /** By the line and the column of the bracket. */
  readonly #reads = new Map<string, MemberExpression>()

  constructor (private readonly analysis: Analysis) {
    const { program } = analysis
    const source = withoutComments(program)
    // The whole read gets a bracket too. A doubt about its result is then reported there, and not at the value's.
    const marks = unguardedReads(analysis).flatMap((read): Mark[] => [
      { at: read.start, text: '((', read },
      { at: read.object.end, text: ')' },
      { at: read.end, text: ')' }
    ])
    // Of two reads that begin at one place, the outer one comes first.
    marks.sort((a, b) => a.at - b.at || (b.read?.end ?? 0) - (a.read?.end ?? 0))

    const brackets = new Map<number, MemberExpression>()
    const statementStarts = new Set(analysis.statementLists.flat().map(({ start }) => start))
    let code = ''
    let copied = program.body.start
    for (const { at, text, read } of marks) {
      code += toAscii(source.slice(copied, at))
      copied = at
      // A bracket would continue the line before.
      if (read !== undefined && statementStarts.delete(at)) code += ';'
      if (read !== undefined) brackets.set(code.length + 1, read)
      code += text
    }
    this.code = code + toAscii(source.slice(copied, program.body.end))

    const lines = new SourceText(this.code)
    for (const [offset, read] of brackets) {
      const { line, column } = lines.range(offset)
      this.#reads.set(`${line}:${column}`, read)
    }
  }

  get isEmpty (): boolean {
    return this.#reads.size === 0
  }

  /** `firstLine` is the line of the file on which `code` begins. */
  findings (diagnostics: readonly Diagnostic[], firstLine: number): Finding[] {
    return diagnostics.flatMap(({ code, line, column }): Finding[] => {
      const read = this.#reads.get(`${line - firstLine + 1}:${column}`)
      if (read === undefined || !DOUBTS.has(code)) return []
      const message = `${spellingOf(read.object)} may be ${DOUBTS.get(code)}. Test it first, or read it with ?.`
      const range = this.analysis.rangeOfName(read.object)
      return [{ template: this.analysis.template, range, rule: 'expected-null', severity: 'note', message }]
    })
  }
}

function unguardedReads (analysis: Analysis): MemberExpression[] {
  const tests = analysis.nodes('MemberExpression', 'Identifier').filter((node) => isTest(node, analysis))
  const testsByName = new Map<string | undefined, AnyNode[]>()
  for (const test of tests) {
    const name = lastNameOf(test, analysis)
    if (testsByName.get(name)?.push(test) === undefined) testsByName.set(name, [test])
  }
  const testedOwners = new Set(tests.filter((test) => isComparedWithLiteral(test, analysis)).map(ownerOf))

  return analysis.nodes('MemberExpression').filter(({ object, optional }) => {
    if (optional || analysis.isTried(object) || !isExpectedValue(object, analysis)) return false
    const isInCallback = analysis.functionAround(object) !== undefined
    // A test of one field may tell which member of a union its owner is, and tsc forgets that in a callback.
    if (isInCallback && testedOwners.has(ownerOf(object) ?? '')) return false
    // Any test of a field of this name counts as a guard, unless tsc can follow that test to here.
    return (testsByName.get(lastNameOf(object, analysis)) ?? []).every((test) => {
      return !isInCallback && spellingOf(test) === spellingOf(object) && isNarrowing(test, analysis)
    })
  })
}

/** Whether `node` names a value or its field. tsc also doubts `list.find(…)`, an index, and a variable that is reassigned. */
function isExpectedValue (node: AnyNode, analysis: Analysis): boolean {
  const variable = analysis.variableOf(node)
  const value = variable?.value ?? node
  if (variable?.isReassigned === true || spellingOf(value) === undefined || hasOptionalLink(node)) return false
  const isIndexed = value.type === 'MemberExpression' && value.computed && fieldOf(value) === undefined
  return !isIndexed && analysis.once(createTracer).originsOf(node).some(isExpected)
}

function createTracer (analysis: Analysis): Tracer {
  return new Tracer(analysis, { maxDoubt: CERTAIN })
}

function isExpected ({ kind, path }: Origin): boolean {
  return kind === 'request' ? path[0] === 'json' : kind === 'data'
}

/** A bracket would end the chain. */
function hasOptionalLink (node: AnyNode): boolean {
  return node.type === 'MemberExpression' && (node.optional || hasOptionalLink(node.object))
}

/** A `?.` or a `??` guards only its own read, unless it stands in a test. */
function isTest (node: AnyNode, analysis: Analysis): boolean {
  const parent = analysis.parentOf(node)
  if (parent?.type === 'MemberExpression') return parent.optional && parent.object === node && isTest(parent, analysis)
  if (endsRenderIfMissing(node, analysis)) return true
  const guard = guardOf(parent?.type === 'ChainExpression' ? parent : node, analysis)
  return guard !== undefined && (guard !== 'fallback' || analysis.userOf(node)?.type === 'CallExpression')
}

/** tsc follows a test in the template's own flow. It does not follow one in a helper, a callback or a variable. */
function isNarrowing (node: AnyNode, analysis: Analysis): boolean {
  if (analysis.functionAround(node) !== undefined || endsRenderIfMissing(node, analysis)) return false
  for (let outer = analysis.parentOf(node); outer !== undefined; outer = analysis.parentOf(outer)) {
    if (outer.type === 'CallExpression' || outer.type === 'VariableDeclarator') return false
  }
  return true
}

/** As in `it.user ?? abort(404)`. */
function endsRenderIfMissing (node: AnyNode, analysis: Analysis): boolean {
  const user = analysis.userOf(node)
  return user?.type === 'LogicalExpression' && analysis.calleeOf(user.right)?.effect === 'render'
}

function isComparedWithLiteral (node: AnyNode, analysis: Analysis): boolean {
  const user = analysis.userOf(node)
  if (user?.type === 'SwitchStatement') return true
  return user?.type === 'BinaryExpression' && [user.left, user.right].some((side) => literalText(side) !== undefined)
}

function ownerOf (node: AnyNode): string | undefined {
  return node.type === 'MemberExpression' ? spellingOf(node.object) : undefined
}

function lastNameOf (node: AnyNode, analysis: Analysis): string | undefined {
  const value = resolve(node, analysis)
  return (value.type === 'MemberExpression' ? fieldOf(value) : undefined) ?? spellingOf(node)
}

/** TypeScript's versions count the columns of other characters in different ways. */
function toAscii (code: string): string {
  return code.replace(/[^\0-\x7f]/gu, (char) => {
    return /\s/.test(char) ? ' ' : `\\u{${char.codePointAt(0)?.toString(16)}}`
  })
}

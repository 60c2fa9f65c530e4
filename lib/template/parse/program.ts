// Joins a template's tokens into one JavaScript program, and parses it.
import { parse, type AnyNode, type Comment, type Program as Script, type Statement } from 'acorn'
import { Literal } from '../escape/literal.js'
import { SourceFault, type NamedSource } from '../faults.js'
import { lastAtOrBefore, SourceText, type Range } from '../source-text.js'
import { explainSyntaxError, type Span } from './syntax-errors.js'
import { tokenize, type Token } from './tokens.js'

/** What a text, `<%= %>` or `<%~ %>` writes. */
export interface Write {
  kind: 'text' | 'value' | 'raw'
  token: Token
  /** For a text, its index in `literals`. For a tag, that of the next text. */
  literal: number
}

/** A node, or any other stretch of the program. */
export type Stretch = Pick<AnyNode, 'start' | 'end'>

/**
 * In the code, each write is this and an expression. It needs no closing bracket, so the
 * expression may end in a later tag, as in Eta: `<%~ block('a', () => { %>…<% }) %>`.
 */
export const WRITE = '__write = '

// `await` and `return` are valid at a template's top level, and its declarations are local.
const HEAD = 'async function template () {"use strict";{\n'
const TAIL = '\n}}'
const ONLY_COMMENTS = /^(?:\/\/.*|\/\*(?:(?!\*\/)[^])*\*\/)$/
const OPENS_WITH_BRACKET = /^[[(`]/
const WANTS_MORE = /(?:[-+*/&|=,?:([]|\belse)$/

export class Program {
  readonly source: SourceText
  readonly literals: Literal[] = []
  readonly spans: Span[] = []
  readonly comments: Comment[] = []
  readonly code: string
  readonly script: Script
  readonly body: Statement
  readonly #template: NamedSource
  readonly #writes = new Map<number, Write>()
  readonly #spanStarts: number[] = []

  /** It throws a `SourceFault` for bad syntax. */
  constructor (template: NamedSource & { firstLine: number }) {
    this.source = new SourceText(template.source)
    this.#template = template

    let code = HEAD
    for (const token of tokenize(this.source, this.source.startOfLine(template.firstLine))) {
      code += this.#add(token, code.length)
    }
    this.code = code + TAIL
    this.script = this.#parse()
    this.body = this.#findBody()
  }

  /** The offset in the source that an offset in `code` comes from. What the program adds counts to the nearest end. */
  sourceOffset (offset: number): number {
    const span = this.spans.at(lastAtOrBefore(this.#spanStarts, offset))
    if (span === undefined) return this.source.text.length
    const { token, contentStart } = span
    return token.start + Math.min(Math.max(offset - contentStart, 0), token.content.length)
  }

  rangeOf ({ start, end }: Stretch): Range {
    return this.source.range(this.sourceOffset(start), this.sourceOffset(end))
  }

  writeOf (node: AnyNode | undefined): Write | undefined {
    return node?.type === 'AssignmentExpression' ? this.#writes.get(node.start) : undefined
  }

  codeOf (node: AnyNode): string {
    return this.code.slice(node.start, node.end)
  }

  /** Gives the token's code, which will stand at `start`. */
  #add (token: Token, start: number): string {
    const [opening, rest] = token.kind === 'code' ? this.#statementsOf(token) : this.#addWrite(token, start)
    const piece = `${opening}${rest}\n`
    const end = start + piece.length
    const contentStart = token.kind === 'text' ? end : start + opening.length
    this.spans.push({ token, start, end, contentStart })
    this.#spanStarts.push(start)
    return piece
  }

  /** With the text between two tags gone, `<% a = 1 %>` and `<% [b].forEach(…) %>` would read as `1[b]`. */
  #statementsOf ({ content }: Token): [opening: string, rest: string] {
    const previous = this.spans.at(-1)?.token
    const followsStatement = previous?.kind === 'code' && !WANTS_MORE.test(previous.content)
    return [followsStatement && OPENS_WITH_BRACKET.test(content) ? ';' : '', content]
  }

  #addWrite (token: Token, start: number): [opening: string, rest: string] {
    const { kind, content } = token
    this.#writes.set(start, { kind: kind as Write['kind'], token, literal: this.literals.length })
    if (kind !== 'text') return [WRITE, `${ONLY_COMMENTS.test(content) ? 'null' : content}\n;`]
    this.literals.push(new Literal(content, true, { template: this.#template, line: this.source.lineAt(token.start) }))
    return [WRITE, '0;']
  }

  #parse (): Script {
    try {
      // The scope analysis needs the ranges.
      return parse(this.code, { ecmaVersion: 'latest', ranges: true, onComment: this.comments })
    } catch (cause) {
      const explanation = explainSyntaxError(cause, this.code.slice(0, -TAIL.length), this.spans)
      throw new SourceFault(explanation.message, this.rangeOf(explanation), { cause })
    }
  }

  #findBody (): Statement {
    const [template] = this.script.body
    const block = template.type === 'FunctionDeclaration' ? template.body.body[1] : template
    const endsEarly = block.end < this.code.length - TAIL.length
    if (endsEarly) throw new SourceFault('a "}" closes nothing', this.rangeOf({ start: block.end - 1, end: block.end }))
    return block as Statement
  }
}

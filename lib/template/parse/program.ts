// Joins a template's tokens into one JavaScript program, and parses it.
import { parse, type AnyNode, type Comment, type Program as Script, type Statement } from 'acorn'
import { Literal } from '../escape/place.js'
import { SourceFault, type Source } from '../faults.js'
import { withoutFrontMatter } from './front-matter.js'
import { explainSyntaxError } from './syntax-errors.js'
import { nodesOf } from './ast.js'
import { tokenize, type Token } from './tokens.js'

/** What a text, `<%= %>` or `<%~ %>` writes. */
export interface Write {
  kind: 'text' | 'value' | 'raw'
  line: number
  /** For a text, its index in `literals`. For a tag, that of the next text. */
  literal: number
}

/** A token, and where its code lies in the program. */
export interface Span {
  token: Token
  start: number
  end: number
}

/**
 * In the code, each write is this and an expression. It needs no closing bracket, so the
 * expression may end in a later tag, as in Eta: `<%~ block('a', () => { %>…<% }) %>`.
 */
export const WRITE = '__write ='

// `await` and `return` are valid at a template's top level, and its declarations are local.
const HEAD = 'async function template () {"use strict";{\n'
const TAIL = '\n}}'
const ONLY_COMMENTS = /^(?:\/\/.*|\/\*(?:(?!\*\/)[^])*\*\/)$/
const OPENS_WITH_BRACKET = /^[[(`]/
const WANTS_MORE = /(?:[-+*/&|=,?:([]|\belse)$/

export class Program {
  readonly literals: Literal[] = []
  readonly spans: Span[] = []
  readonly comments: Comment[] = []
  readonly code: string
  readonly script: Script
  readonly body: Statement
  /** Every node of the body, inner ones first. */
  readonly nodes: readonly AnyNode[]
  readonly #template: Source
  readonly #writes = new Map<number, Write>()
  /** Where each line of `code` starts, and the line of the template that it comes from. */
  readonly #offsets: number[] = [0]
  readonly #lines: number[]

  /** It throws a `SourceFault` for bad syntax. */
  constructor (template: Source & { firstLine: number }) {
    const { source, firstLine } = template
    this.#template = template
    this.#lines = [firstLine]

    let code = HEAD
    for (const token of tokenize(withoutFrontMatter(source, firstLine), firstLine)) {
      code += this.#add(token, code.length)
    }
    this.code = code + TAIL
    this.script = this.#parse()
    this.body = this.#findBody()
    this.nodes = nodesOf(this.body)
  }

  /** The line of the template that this offset of `code` comes from. */
  lineAt (offset: number): number {
    let low = 0
    let high = this.#offsets.length - 1
    while (low < high) {
      const middle = (low + high + 1) >> 1
      if (this.#offsets[middle] <= offset) low = middle
      else high = middle - 1
    }
    return this.#lines[low]
  }

  writeOf (node: AnyNode | undefined): Write | undefined {
    return node?.type === 'AssignmentExpression' ? this.#writes.get(node.start) : undefined
  }

  sourceOf (node: AnyNode): string {
    return this.code.slice(node.start, node.end)
  }

  /** Gives the token's code, which will stand at `start`. */
  #add (token: Token, start: number): string {
    const piece = `${token.kind === 'code' ? this.#statementsOf(token) : this.#addWrite(token, start)}\n`
    const lastLine = token.kind === 'text' ? token.line : token.line + token.content.split('\n').length - 1
    for (let at = 0, line = token.line; at < piece.length; at = piece.indexOf('\n', at) + 1) {
      this.#offsets.push(start + at)
      this.#lines.push(Math.min(line++, lastLine))
    }
    this.spans.push({ token, start, end: start + piece.length })
    return piece
  }

  /** With the text between two tags gone, `<% a = 1 %>` and `<% [b].forEach(…) %>` would read as `1[b]`. */
  #statementsOf ({ content }: Token): string {
    const previous = this.spans.at(-1)?.token
    const followsStatement = previous?.kind === 'code' && !WANTS_MORE.test(previous.content)
    return followsStatement && OPENS_WITH_BRACKET.test(content) ? `;${content}` : content
  }

  #addWrite ({ kind, content, line }: Token, start: number): string {
    this.#writes.set(start, { kind: kind as Write['kind'], line, literal: this.literals.length })
    if (kind !== 'text') return `${WRITE} ${ONLY_COMMENTS.test(content) ? 'null' : content}\n;`
    this.literals.push(new Literal(content, true, { template: this.#template, line }))
    return `${WRITE} 0;`
  }

  #parse (): Script {
    try {
      // The scope analysis needs the ranges.
      return parse(this.code, { ecmaVersion: 'latest', ranges: true, onComment: this.comments })
    } catch (cause) {
      const { message, offset } = explainSyntaxError(cause, this.code.slice(0, -TAIL.length), this.spans)
      throw new SourceFault(message, this.lineAt(offset), { cause })
    }
  }

  #findBody (): Statement {
    const [template] = this.script.body
    const block = template.type === 'FunctionDeclaration' ? template.body.body[1] : template
    const endsEarly = block.end < this.code.length - TAIL.length
    if (endsEarly) throw new SourceFault('a "}" closes nothing', this.lineAt(block.end - 1))
    return block as Statement
  }
}

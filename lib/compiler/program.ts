// Joins a template's tokens into one JavaScript program, and parses it.
import { parse, tokenizer, type AnyNode, type AssignmentExpression, type Program as Script, type Statement } from 'acorn'
import { full } from 'acorn-walk'
import { Literal } from '../escape/place.js'
import { SourceFault, type Source } from './faults.js'
import type { Token } from './tokens.js'

/** What a text, `<%= %>` or `<%~ %>` writes. */
export interface Write {
  kind: 'text' | 'value' | 'raw'
  line: number
  /** For a text, its index in `literals`. */
  literal: number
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

export class Program {
  readonly literals: Literal[] = []
  readonly code: string
  readonly script: Script
  readonly body: Statement
  readonly nodes: readonly AnyNode[]
  /** Where each code tag that opens with `<%-` lies in `code`. */
  readonly dashedTags: Array<[start: number, end: number]> = []
  readonly #writes = new Map<number, Write>()
  /** Where each line of `code` starts, and the line of the template that it comes from. */
  readonly #offsets: number[] = [0]
  readonly #lines: number[]

  constructor (private readonly template: Source, tokens: readonly Token[], firstLine: number) {
    this.#lines = [firstLine]
    let code = HEAD
    tokens.forEach((token, i) => {
      const piece = `${this.#codeOf(token, tokens[i - 1], code.length)}\n`
      const lastLine = token.kind === 'text' ? token.line : token.line + token.content.split('\n').length - 1
      for (let at = 0, line = token.line; at < piece.length; at = piece.indexOf('\n', at) + 1) {
        this.#offsets.push(code.length + at)
        this.#lines.push(Math.min(line++, lastLine))
      }
      if (token.kind === 'code' && token.trimsBefore === '-') this.dashedTags.push([code.length, code.length + piece.length])
      code += piece
    })
    this.code = code + TAIL
    this.script = this.#parse(code.length)
    this.body = this.#bodyOf(this.script, code.length)
    this.nodes = nodesOf(this.body)
  }

  lineAt (offset: number): number {
    let [low, high] = [0, this.#offsets.length - 1]
    while (low < high) {
      const middle = (low + high + 1) >> 1
      if (this.#offsets[middle] <= offset) low = middle
      else high = middle - 1
    }
    return this.#lines[low]
  }

  writeOf (node: AssignmentExpression): Write | undefined {
    return this.#writes.get(node.start)
  }

  #codeOf ({ kind, content, line }: Token, previous: Token | undefined, offset: number): string {
    if (kind === 'code') {
      // With the text between two tags gone, `<% a = 1 %>` and `<% [b].forEach(…) %>` would read as `1[b]`.
      const mayContinue = previous?.kind === 'code' && /^[[(`]/.test(content) && !/(?:[-+*/&|=,?:([]|\belse)$/.test(previous.content)
      return mayContinue ? `;${content}` : content
    }
    this.#writes.set(offset, { kind, line, literal: this.literals.length })
    if (kind !== 'text') return `${WRITE} ${ONLY_COMMENTS.test(content) ? 'null' : content}\n;`
    this.literals.push(new Literal(content, true, { template: this.template, line }))
    return `${WRITE} 0;`
  }

  #parse (end: number): Script {
    try {
      // The scope analysis needs the ranges.
      return parse(this.code, { ecmaVersion: 'latest', ranges: true })
    } catch (cause) {
      const { message, pos } = cause as SyntaxError & { pos: number }
      if (this.code[this.code.lastIndexOf('\n', pos - 1) + 1] === '#') throw new SourceFault('a comment is written <% /* … */ %>, not <%# … %>', this.lineAt(pos), { cause })
      if (pos < end) throw new SourceFault(message.replace(/ \(\d+:\d+\)$/, ''), this.lineAt(pos), { cause })
      throw new SourceFault('the brackets of its code tags do not match', this.lineAt(lastOpenBracket(this.code.slice(0, end)) ?? pos), { cause })
    }
  }

  #bodyOf ({ body: [template] }: Script, end: number): Statement {
    const block = template.type === 'FunctionDeclaration' ? template.body.body[1] : template
    if (block.end < end) throw new SourceFault('a "}" closes nothing', this.lineAt(block.end - 1))
    return block as Statement
  }
}

function lastOpenBracket (code: string): number | undefined {
  const open: number[] = []
  try {
    for (const { type: { label }, start } of tokenizer(code, { ecmaVersion: 'latest' })) {
      if (['{', '(', '[', '${'].includes(label)) open.push(start)
      else if (['}', ')', ']'].includes(label)) open.pop()
    }
  } catch {
    return undefined
  }
  return open.findLast((start) => start >= HEAD.length)
}

/** Every node under `root`, inner ones first. */
export function nodesOf (root: AnyNode): AnyNode[] {
  const nodes: AnyNode[] = []
  full(root, (node) => { nodes.push(node) })
  return nodes
}

/** The name of the function that `node` calls, looking through an `await`. */
export function calleeOf (node: AnyNode | undefined): string | undefined {
  const call = node?.type === 'AwaitExpression' ? node.argument : node
  return call?.type === 'CallExpression' && call.callee.type === 'Identifier' ? call.callee.name : undefined
}

/** Every text that `node` can give, if it chooses between literals. */
export function choicesOf (node: AnyNode): string[] | undefined {
  const isTern = node.type === 'CallExpression' && calleeOf(node) === 'tern'
  const branches = isTern ? node.arguments.slice(1) : node.type === 'ConditionalExpression' ? [node.consequent, node.alternate] : []
  const [yes, no] = branches.map((branch) => {
    if (branch.type === 'Literal') return 'regex' in branch ? undefined : [String(branch.value ?? '')]
    if (branch.type === 'TemplateLiteral' && branch.expressions.length === 0) return [branch.quasis[0].value.cooked as string]
    return branch.type === 'Identifier' && branch.name === 'undefined' ? [''] : choicesOf(branch)
  })
  return yes && no && [...yes, ...no]
}

/** `i > 0 ? ',' : ''` is punctuation, also where a value would be quoted. */
export function isSeparator (node: AnyNode): boolean {
  const choices = choicesOf(node)
  return choices !== undefined && choices.includes('') && /^\s*,\s*$/.test(choices.join(''))
}

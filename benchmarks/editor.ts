// How fast the language server answers among 1,000 templates, and what it holds after many edits.
// TYPESCRIPT_7 names the folder of a second TypeScript.
import assert from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdir, symlink, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath, pathToFileURL } from 'node:url'
import {
  createProtocolConnection, type CompletionItem, type ProtocolConnection, type PublishDiagnosticsParams
} from 'vscode-languageserver-protocol/node'
import { median, round, type Table } from './report.js'
import { fullPage, withPages } from './scaling/pages.js'

const EDITS = 5000
const ROUNDS = 21
const HEAD = '---\nexpects:\n  json: ./.order.json\n---\n'
const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url))

class Editor {
  readonly #server
  readonly #connection: ProtocolConnection
  #version = 0
  #published: ((params: PublishDiagnosticsParams) => void) | undefined

  constructor (root: string, private readonly uri = pathToFileURL(join(root, 'open.html.eta')).href) {
    this.#server = spawn(process.execPath, [inProject('dist/lib/cli/bin.js'), 'lsp'], { cwd: root })
    this.#connection = createProtocolConnection(this.#server.stdout, this.#server.stdin)
    this.#connection.onNotification('textDocument/publishDiagnostics', (params) => this.#published?.(params))
    this.#connection.listen()
  }

  get megabytes (): number {
    return Number(execFileSync('ps', ['-o', 'rss=', '-p', String(this.#server.pid)])) / 1000
  }

  async start (): Promise<void> {
    await this.#connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} })
    const textDocument = { uri: this.uri, version: 0, languageId: 'eta', text: '' }
    await this.#connection.sendNotification('textDocument/didOpen', { textDocument })
  }

  /** Resolves with the diagnostics of this very text. */
  async edit (text: string): Promise<void> {
    const published = new Promise<PublishDiagnosticsParams>((resolve) => {
      this.#published = (params) => { if (params.version === this.#version) resolve(params) }
    })
    await this.#change(text)
    assert.equal((await published).diagnostics.at(-1)?.code, 'unknown-name')
  }

  /** At the end of the text. */
  async complete (text: string, expected: string): Promise<void> {
    await this.#change(text)
    const lines = text.split('\n')
    const position = { line: lines.length - 1, character: lines.at(-1)?.length }
    const params = { textDocument: { uri: this.uri }, position }
    const items = await this.#connection.sendRequest<CompletionItem[]>('textDocument/completion', params)
    assert.ok(items.some(({ label }) => label === expected))
  }

  async stop (): Promise<void> {
    this.#server.stdin.end()
    await once(this.#server, 'close')
  }

  async #change (text: string): Promise<void> {
    const textDocument = { uri: this.uri, version: ++this.#version }
    await this.#connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ text }] })
  }
}

/** The first round is the warm-up. */
async function time (step: (round: number) => Promise<void>): Promise<{ ms: number, slowest: number }> {
  const times: number[] = []
  for (let i = 0; i <= ROUNDS; i++) {
    const began = performance.now()
    await step(i)
    times.push(performance.now() - began)
    await sleep(100)
  }
  return { ms: round(median(times.slice(1))), slowest: round(Math.max(...times.slice(1))) }
}

async function withEditor<Result> (typescript: string, use: (editor: Editor) => Promise<Result>): Promise<Result> {
  return await withPages(1000, fullPage, async (root) => {
    await mkdir(join(root, 'node_modules'))
    await symlink(typescript, join(root, 'node_modules/typescript'))
    await writeFile(join(root, '.order.json'), '{"lines": [{"title": "Mug", "price": 9.5}]}')
    const editor = new Editor(root)
    await editor.start()
    return await use(editor).finally(() => editor.stop())
  })
}

export async function measureEditor (): Promise<Table[]> {
  const body = fullPage(1).replace(/^---\n[^]*?\n---\n/, '')
  const times: Table['rows'] = []
  const memory: Table['rows'] = []
  await withEditor(inProject('node_modules/typescript'), async (editor) => {
    const edit = (i: number): Promise<void> => editor.edit(`${body}<%= typo${i}() %>`)
    times.push({ answer: 'diagnostics', ...await time(edit) })
    times.push({ answer: 'a helper', ...await time((i) => editor.complete(`${body}${i}<%= up`, 'upper')) })
    times.push({ answer: 'a template', ...await time((i) => editor.complete(`${body}${i}<%~ include('`, 'part-0/page-7')) })
    for (let i = 1; i <= EDITS; i++) {
      await edit(i)
      if (i % 1000 === 0) memory.push({ edits: i, 'resident MB': round(editor.megabytes) })
    }
  })

  const compilers = { 5.9: inProject('node_modules/typescript'), 7: process.env.TYPESCRIPT_7 }
  for (const [version, typescript] of Object.entries(compilers)) {
    if (typescript === undefined) continue
    const typed = (i: number): string => `${HEAD}${body}${i}<% for (const line of request.json.lines) { %><%= line.`
    const result = await withEditor(typescript, (editor) => time((i) => editor.complete(typed(i), 'price')))
    times.push({ answer: `a field, TypeScript ${version}`, ...result })
  }
  return [{ title: 'The editor among 1,000 templates', rows: times }, { title: 'Its memory', rows: memory }]
}

// An editor for the tests: the protocol's own client, on the pipes of a real `lsp` process.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { createProtocolConnection } from 'vscode-languageserver-protocol/node'
import { eventually } from '../../helper.js'
import { BIN } from '../cli/command.js'

/** In a text, it stands for the cursor. */
export const CURSOR = '‸'

export async function startEditor (t, root, { initializationOptions, args = [], env } = {}) {
  const child = spawn(process.execPath, [BIN, 'lsp', '--stdio', ...args], { cwd: root, env: { ...process.env, ...env } })
  const editor = new Editor(child, root)
  t.teardown(() => editor.stop())
  const params = { processId: process.pid, rootUri: pathToFileURL(root).href, capabilities: {}, initializationOptions }
  await editor.connection.sendRequest('initialize', params)
  await editor.connection.sendNotification('initialized', {})
  return editor
}

class Editor {
  messages = []
  stderr = ''
  /** What the protocol's reader could not read. */
  faults = []
  #texts = new Map()
  #published = new Map()
  #version = 0

  constructor (child, root) {
    Object.assign(this, { child, root, closed: once(child, 'close') })
    child.stderr.on('data', (text) => { this.stderr += text })
    this.connection = createProtocolConnection(child.stdout, child.stdin)
    this.connection.onError(([error]) => this.faults.push(error))
    this.connection.onNotification('window/showMessage', ({ message }) => { this.messages.push(message) })
    this.connection.onNotification('textDocument/publishDiagnostics', (params) => {
      this.#published.set(params.uri, params)
    })
    this.connection.listen()
  }

  uriOf (file) {
    return pathToFileURL(join(this.root, file)).href
  }

  /** Opens a file with this text, or changes it. It gives the cursor's position. */
  async type (file, typed) {
    const uri = this.uriOf(file)
    const text = typed.replace(CURSOR, '')
    const version = ++this.#version
    const isOpen = this.#texts.has(uri)
    this.#texts.set(uri, { text, version })
    await (isOpen
      ? this.connection.sendNotification('textDocument/didChange', { textDocument: { uri, version }, contentChanges: [{ text }] })
      : this.connection.sendNotification('textDocument/didOpen', { textDocument: { uri, version, text, languageId: 'eta' } }))
    const lines = typed.split(CURSOR)[0].split(/\r\n|\n/)
    return { line: lines.length - 1, character: lines.at(-1).length }
  }

  async close (file) {
    this.#texts.delete(this.uriOf(file))
    await this.connection.sendNotification('textDocument/didClose', { textDocument: { uri: this.uriOf(file) } })
  }

  /** Waits for those of the file's latest text that pass `isReady`. Each has the `text` that it underlines. */
  diagnostics (file, isReady = () => true) {
    const uri = this.uriOf(file)
    return eventually(() => {
      const { version, diagnostics } = this.#published.get(uri) ?? {}
      const open = this.#texts.get(uri)
      if (diagnostics === undefined || version !== open?.version) return false
      const found = diagnostics.map((each) => ({ ...each, text: slice(open.text, each.range) }))
      return isReady(found) && found
    }, `the diagnostics of ${file}`)
  }

  async ask (method, file, typed) {
    const position = await this.type(file, typed)
    const params = { textDocument: { uri: this.uriOf(file) }, position }
    const range = { start: position, end: position }
    return await this.connection.sendRequest(`textDocument/${method}`, { ...params, range, context: { diagnostics: [] } })
  }

  async labels (file, typed) {
    return (await this.ask('completion', file, typed)).map(({ label }) => label).sort()
  }

  /** The text after the completion with this label is taken. */
  async complete (file, typed, label) {
    const { textEdit } = (await this.ask('completion', file, typed)).find((item) => item.label === label)
    return apply(typed.replace(CURSOR, ''), textEdit)
  }

  /** The text after each quick fix, by its title. */
  async fixes (file, typed) {
    return Object.fromEntries((await this.ask('codeAction', file, typed)).map(({ title, edit }) => {
      return [title, apply(typed.replace(CURSOR, ''), edit.changes[this.uriOf(file)][0])]
    }))
  }

  /** Each as `path:line:column`, counted from 0. */
  async definitions (file, typed) {
    return (await this.ask('definition', file, typed)).map(({ uri, range: { start } }) => {
      return `${fileURLToPath(uri).slice(this.root.length + 1)}:${start.line}:${start.character}`
    })
  }

  /** Gives the exit code. */
  async stop () {
    if (this.child.exitCode === null && this.child.signalCode === null) {
      await this.connection.sendRequest('shutdown')
      await this.connection.sendNotification('exit')
    }
    const [code] = await this.closed
    this.connection.dispose()
    return code
  }
}

function offsetOf (text, { line, character }) {
  return text.split(/(?<=\n)/).slice(0, line).join('').length + character
}

function slice (text, { start, end }) {
  return text.slice(offsetOf(text, start), offsetOf(text, end))
}

function apply (text, { range, newText }) {
  return text.slice(0, offsetOf(text, range.start)) + newText + text.slice(offsetOf(text, range.end))
}

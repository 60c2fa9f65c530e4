// Maps each request of the Language Server Protocol to the file that answers it.
import { fileURLToPath } from 'node:url'
import {
  CodeActionKind, createConnection, TextDocumentSyncKind, type InitializeParams, type ServerCapabilities
} from 'vscode-languageserver/node'
import type { Flags } from '../cli/command.js'
import { complete } from './completion.js'
import { define } from './definition.js'
import { hover } from './hover.js'
import { quickFixes } from './quick-fixes.js'
import { Session } from './session.js'

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Full, save: true },
  completionProvider: { triggerCharacters: ['.', "'", '"', '/', '@'] },
  hoverProvider: true,
  definitionProvider: true,
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] }
}

export function serveLanguage (flags: Flags): void {
  const connection = createConnection(process.stdin, process.stdout)
  const session = new Session(connection, flags)

  connection.onInitialize((params) => {
    session.configure(params.initializationOptions, folderOf(params))
    return { capabilities: CAPABILITIES, serverInfo: { name: 'fastify-render-request' } }
  })
  connection.onDidChangeConfiguration(({ settings }) => session.configure(settings))
  connection.onDidChangeWatchedFiles(() => session.filesChanged())

  connection.onDidOpenTextDocument(({ textDocument: { uri, text, version } }) => session.edit(uri, text, version))
  connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) => {
    for (const { text } of contentChanges.slice(-1)) session.edit(uri, text, version)
  })
  connection.onDidSaveTextDocument(() => session.filesChanged())
  connection.onDidCloseTextDocument(({ textDocument: { uri } }) => session.close(uri))

  connection.onCompletion(({ textDocument, position }) => session.ask(textDocument, (open) => complete(open, position)))
  connection.onHover(({ textDocument, position }) => session.ask(textDocument, (open) => hover(open, position)))
  connection.onDefinition(({ textDocument, position }) => session.ask(textDocument, (open) => define(open, position)))
  connection.onCodeAction(({ textDocument, range }) => session.ask(textDocument, (open) => quickFixes(open, range)))

  // As an exit, a signal also removes the temporary files and ends the child processes.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit())
  process.on('unhandledRejection', (error) => session.report(error))
  connection.listen()
}

function folderOf ({ workspaceFolders, rootUri }: InitializeParams): string | undefined {
  const uri = workspaceFolders?.at(0)?.uri ?? rootUri
  return uri?.startsWith('file:') === true ? fileURLToPath(uri) : undefined
}

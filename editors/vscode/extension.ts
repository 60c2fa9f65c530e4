// Starts the language server of the project's own fastify-render-request. All that it knows comes from there.
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { window, workspace, type ExtensionContext, type TextDocument } from 'vscode'
import { LanguageClient, TransportKind, type LanguageClientOptions } from 'vscode-languageclient/node'

const NAME = 'fastify-render-request'
const LANGUAGES = ['eta', 'eta-html', 'eta-json', 'eta-xml']
const NOT_INSTALLED = `To check and complete Eta templates, install ${NAME} in this project`

/** By the file of the command. A workspace may hold several projects, each with its own version. */
const clients = new Map<string, LanguageClient>()
let hasSaidNotInstalled = false

export function activate ({ subscriptions }: ExtensionContext): void {
  const serveAll = (): void => workspace.textDocuments.forEach(serve)
  subscriptions.push(workspace.onDidOpenTextDocument(serve), workspace.onDidGrantWorkspaceTrust(serveAll))
  serveAll()
}

export async function deactivate (): Promise<void> {
  await Promise.all([...clients.values()].map((client) => client.stop()))
}

function serve (document: TextDocument): void {
  const { uri, languageId } = document
  const folder = workspace.getWorkspaceFolder(uri)
  // Only the workspace's own folders are trusted. A file elsewhere could bring any code with it.
  if (!workspace.isTrusted || folder === undefined || uri.scheme !== 'file' || !LANGUAGES.includes(languageId)) return

  const command = commandFor(document)
  if (command === undefined) return sayNotInstalled()
  if (clients.has(command)) return

  const isOwn = (other: TextDocument): boolean => commandFor(other) === command
  const options: LanguageClientOptions = {
    documentSelector: LANGUAGES.map((language) => ({ language, scheme: 'file' })),
    workspaceFolder: folder,
    initializationOptions: { config: workspace.getConfiguration('renderRequest').get('config') },
    synchronize: {
      configurationSection: 'renderRequest',
      // The types that `expects` names, and what a config file imports. The server watches the rest.
      fileEvents: workspace.createFileSystemWatcher('**/{[!.]*.ts,[!.]*.mts,*.mjs}')
    },
    middleware: {
      didOpen: async (other, next) => { if (isOwn(other)) await next(other) },
      didChange: async (event, next) => { if (isOwn(event.document)) await next(event) }
    }
  }
  const server = { module: command, args: ['lsp'], transport: TransportKind.stdio }
  const client = new LanguageClient('renderRequest', NAME, server, options)
  clients.set(command, client)
  // The client shows why a start has failed. The next file that is opened tries again.
  client.start().catch(() => clients.delete(command))
}

function commandFor ({ uri }: TextDocument): string | undefined {
  if (workspace.getWorkspaceFolder(uri) === undefined) return undefined
  try {
    const manifest = createRequire(uri.fsPath).resolve(`${NAME}/package.json`)
    const command = join(dirname(manifest), 'dist/lib/cli/bin.js')
    return existsSync(command) ? command : undefined
  } catch {
    return undefined
  }
}

function sayNotInstalled (): void {
  if (!hasSaidNotInstalled) window.showInformationMessage(NOT_INSTALLED)
  hasSaidNotInstalled = true
}

// The files that are open in one editor, and the workspace that each belongs to.
import { resolve } from 'node:path'
import { MessageType, type Connection, type TextDocumentIdentifier } from 'vscode-languageserver/node'
import { messageOf } from '../../base/errors.js'
import { isRecord } from '../../base/validators.js'
import type { Flags } from '../cli/command.js'
import { nearestConfig, rootsOf } from '../cli/locate-file.js'
import { WatchedConfig } from './config.js'
import { toDiagnostic } from './diagnostics.js'
import { Document } from './document.js'
import { warmTsc } from './warm-tsc.js'
import { Workspace, type OpenTemplate } from './workspace.js'

export class Session {
  readonly #documents = new Map<string, Document>()
  readonly #workspaceOf = new Map<string, Workspace>()
  /** By their paths. */
  readonly #configs = new Map<string, WatchedConfig>()
  readonly #workspaces = new Map<string, Workspace>()
  readonly #runTsc = warmTsc()
  readonly #shown = new Set<string>()
  #folder = process.cwd()
  #namedConfig: string | undefined
  /** Each step waits for the one before, so a request sees every edit that came before it. */
  #queue: Promise<unknown> = Promise.resolve()

  constructor (private readonly connection: Connection, private readonly flags: Flags) {
    this.#namedConfig = flags.config as string | undefined
  }

  /** An editor sends the setting `config` alone, or under the server's name. */
  configure (settings: unknown, folder = this.#folder): void {
    this.#folder = folder
    const own = isRecord(settings) ? settings.renderRequest ?? settings : undefined
    const named = isRecord(own) ? own.config : undefined
    if (typeof named === 'string') this.#namedConfig = named || this.flags.config as string | undefined
    this.#placeAll()
  }

  edit (uri: string, text: string, version: number): void {
    if (!uri.startsWith('file:')) return
    this.#documents.set(uri, new Document(uri, text, version))
    this.#enqueue(() => this.#place(uri))
  }

  close (uri: string): void {
    this.#documents.delete(uri)
    this.#enqueue(async () => {
      this.#workspaceOf.get(uri)?.remove(uri)
      this.#workspaceOf.delete(uri)
      await this.connection.sendDiagnostics({ uri, diagnostics: [] })
    })
  }

  /** A type or a config may have changed, come or gone. */
  filesChanged (): void {
    for (const config of this.#configs.values()) config.refresh()
    this.#placeAll()
    this.#enqueue(() => this.#workspaces.forEach((workspace) => workspace.recheck()))
  }

  /** It gives `null` for a file that is not open, and where `answer` fails. */
  async ask<Answer> (
    { uri }: TextDocumentIdentifier, answer: (open: OpenTemplate) => Answer
  ): Promise<Awaited<Answer> | null> {
    await this.#queue
    const open = this.#workspaceOf.get(uri)?.get(uri)
    try {
      return open === undefined ? null : await answer(open)
    } catch (error) {
      this.report(error)
      return null
    }
  }

  /** Shows each message once, since the same cause would show it at every key. */
  report (error: unknown): void {
    const message = messageOf(error)
    if (this.#shown.has(message)) return
    this.#shown.add(message)
    // The library's own function sends a request, which waits for the user to close the message.
    this.connection.sendNotification('window/showMessage', { type: MessageType.Error, message }).catch(() => {})
  }

  #enqueue (step: () => unknown): void {
    this.#queue = this.#queue.then(step).catch((error: unknown) => this.report(error))
  }

  #placeAll (): void {
    for (const uri of this.#documents.keys()) this.#enqueue(() => this.#place(uri))
  }

  /** Gives the latest text of a file to its workspace. */
  async #place (uri: string): Promise<void> {
    const path = this.#documents.get(uri)?.path
    if (path === undefined) return
    const workspace = await this.#workspaceFor(path)
    const document = this.#documents.get(uri)
    if (document === undefined) return

    const previous = this.#workspaceOf.get(uri)
    if (previous !== workspace) previous?.remove(uri)
    this.#workspaceOf.set(uri, workspace)
    workspace.update(document)
  }

  async #workspaceFor (path: string): Promise<Workspace> {
    const file = this.#namedConfig === undefined ? nearestConfig(path) : resolve(this.#folder, this.#namedConfig)
    const config = file === undefined ? undefined : await this.#configAt(file).current
    const roots = rootsOf(path, file, config?.options ?? {})
    const key = JSON.stringify([file, config?.version, roots])
    const known = this.#workspaces.get(key)
    if (known !== undefined) return known

    this.#closeUnused()
    if (config?.problem !== undefined) {
      this.#shown.delete(config.problem)
      this.report(config.problem)
    }
    const workspace = await Workspace.open(roots, config, this.flags, {
      runTsc: this.#runTsc,
      report: (error) => this.report(error),
      publish: (document, findings) => {
        const diagnostics = findings.map((finding) => toDiagnostic(finding, document))
        this.connection.sendDiagnostics({ uri: document.uri, version: document.version, diagnostics }).catch(() => {})
      }
    })
    this.#workspaces.set(key, workspace)
    return workspace
  }

  #configAt (file: string): WatchedConfig {
    const config = this.#configs.get(file) ?? new WatchedConfig(file, () => this.#placeAll())
    this.#configs.set(file, config)
    return config
  }

  /** One stays loaded after its last file is closed, until another is needed. */
  #closeUnused (): void {
    for (const [key, workspace] of this.#workspaces) {
      if (!workspace.isEmpty) continue
      workspace.close()
      this.#workspaces.delete(key)
    }
  }
}

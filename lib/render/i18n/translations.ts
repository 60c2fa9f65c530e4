// Keeps the translations up to date with their files.
import type { Logger, Root } from '../../../types/core.js'
import { ownWatches } from '../../store/loaders/changed-paths.js'
import type { Item, Snapshot } from '../../store/loaders/feed.js'
import { folderFeed } from '../../store/loaders/folder-feed.js'
import { resolveRoots, type Folders } from '../../store/loaders/find-files.js'
import { Reloader } from '../../store/loaders/reloader.js'
import { watchFolders } from '../../store/loaders/watch-folders.js'
import type { Config } from '../../base/config.js'
import { Languages } from './locale-picker.js'
import { mergeTables, readTranslationFile, toTables, type Tables } from './message-tables.js'

export class Translations {
  languages: Languages
  readonly reloaders: Reloader[] = []
  readonly #inline: Tables
  /** By path: what was last read, and the last version that was good. */
  #files = new Map<string, { item: Item, tables: Tables }>()

  /** `onChange` takes the version before each reload, and gives the faults that the new one brings about. */
  constructor (
    { i18n, watch }: Config,
    private readonly log: Logger,
    signal: AbortSignal,
    private readonly onChange: (before: Languages) => Error[]
  ) {
    this.#inline = toTables(i18n?.translations ?? {})
    this.languages = new Languages(this.#inline, i18n, log)
    if (i18n?.root !== undefined) this.reloaders.push(this.#follow(i18n.root, watch, signal))
  }

  #follow (root: Root, mode: Config['watch'], signal: AbortSignal): Reloader {
    const accepts = (label: string): boolean => /\.(?:ya?ml|json)$/i.test(label)
    const folders: Folders = { roots: resolveRoots(root), recursive: true, accepts }
    const feed = folderFeed(folders, (file) => file.path, 'YAML or JSON files')
    const loader = { watch: (onChange: () => void) => watchFolders(folders, onChange, signal) }
    ownWatches.set(loader, (onChange, _signal, paths) => watchFolders(folders, onChange, signal, paths))
    const reloader: Reloader = new Reloader(loader, mode, this.log, signal, async (changed) => {
      const { snapshot, faults } = await feed(changed, mode !== false)
      if (snapshot?.some(([, item]) => item.source === undefined) === true) reloader.retry()
      return snapshot === undefined ? faults : [...faults, ...this.#apply(snapshot)]
    })
    return reloader
  }

  #apply (snapshot: Snapshot): Error[] {
    const faults: Error[] = []
    this.#files = new Map(snapshot.map(([path, item]) => {
      const previous = this.#files.get(path)
      try {
        return [path, previous?.item === item ? previous : { item, tables: readTranslationFile(item) }]
      } catch (fault) {
        faults.push(fault as Error)
        return [path, { item, tables: previous?.tables ?? new Map() }]
      }
    }))
    const tables = mergeTables([this.#inline, ...[...this.#files.values()].map((file) => file.tables)])
    const before = this.languages
    this.languages = new Languages(tables, before.options, this.log)
    return [...faults, ...this.onChange(before)]
  }
}

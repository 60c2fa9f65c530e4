import type { Loader, Logger, Root } from '../../../types/core.js'
import type { Config } from '../../base/config.js'
import { resolveRoots } from '../../store/loaders/find-files.js'
import { folderLoader } from '../../store/loaders/folder-loader.js'
import type { Entries, Entry } from '../../store/loaders/read-loader.js'
import { Reloader } from '../../store/loaders/reloader.js'
import { Languages } from './languages.js'
import { mergeTables, readTranslationFile, toTables, type TablesByLocale } from './translation-tables.js'

/** Keeps `languages` up to date with the translation files. */
export class Translations {
  languages: Languages
  readonly reloaders: Reloader[] = []
  readonly #inline: TablesByLocale
  /** By path: what was last read, and the tables of the last version that was good. */
  #files = new Map<string, { entry: Entry, tables: TablesByLocale }>()

  /** `onChange` takes the version before each reload, and gives the faults that the new one brings about. */
  constructor (
    { i18n, watch }: Config,
    private readonly log: Logger,
    signal: AbortSignal,
    private readonly onChange: (before: Languages) => Error[]
  ) {
    this.#inline = toTables(i18n?.translations ?? {})
    this.languages = new Languages(this.#inline, i18n, log)
    if (i18n?.root === undefined) return
    this.reloaders.push(new Reloader(translationLoader(i18n.root), this, watch, log, signal))
  }

  /** The text of each file, by its path. */
  get sources (): Array<[path: string, source: string]> {
    return [...this.#files].map(([path, { entry }]) => [path, entry.source ?? ''])
  }

  replaceAll (entries: Entries): Error[] {
    // A new `Languages` would warn again of each missing key, at every poll.
    if (this.#holds(entries)) return []

    const faults: Error[] = []
    this.#files = new Map([...entries].map(([path, entry]) => {
      const previous = this.#files.get(path)
      try {
        return [path, previous?.entry === entry ? previous : { entry, tables: readTranslationFile(entry) }]
      } catch (fault) {
        faults.push(fault as Error)
        return [path, { entry, tables: previous?.tables ?? new Map() }]
      }
    }))
    const tables = mergeTables([this.#inline, ...[...this.#files.values()].map((file) => file.tables)])
    const before = this.languages
    this.languages = new Languages(tables, before.options, this.log)
    return [...faults, ...this.onChange(before)]
  }

  #holds (entries: Entries): boolean {
    return entries.size === this.#files.size && [...entries].every(([path, { source, error }]) => {
      const known = this.#files.get(path)?.entry
      return known !== undefined && known.source === source && known.error === error
    })
  }
}

function translationLoader (root: Root): Loader {
  return folderLoader({
    roots: resolveRoots(root),
    contents: 'YAML or JSON files',
    acceptsFile: (label) => /\.(?:ya?ml|json)$/i.test(label),
    entersFolder: () => true,
    // The files of all roots are merged, so none may hide another.
    nameOf: ({ path }) => path
  })
}

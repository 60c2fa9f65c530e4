export type Awaitable<T> = T | Promise<T>

/**
 * A source of templates. It is read at start and after a change, never during a render.
 *
 * @example
 * const loader: Loader = {
 *   list: () => db.templateNames(),
 *   load: (name) => db.templateSource(name)
 * }
 */
export interface Loader {
  /** Every name that `load` accepts. */
  list (snapshot?: unknown): Awaitable<readonly string[]>
  /** The source of one template. */
  load (name: string, snapshot?: unknown): Awaitable<string>
  /** Lets a reload skip the templates whose time has not moved. */
  lastModified? (name: string, snapshot?: unknown): Awaitable<Date | number | undefined>
  /**
   * Reads all templates at one moment, so that a reload never sees half of a change. Each read begins with this
   * call, and passes the result on to `list`, `load` and `lastModified` as their last argument.
   *
   * @example
   * const loader: Loader = {
   *   takeSnapshot: async () => ({ entries: await db.templatesByName() }),
   *   list: ({ entries }: Snapshot) => [...entries.keys()],
   *   load: (name, { entries }: Snapshot) => entries.get(name)?.source ?? ''
   * }
   */
  takeSnapshot? (options: SnapshotOptions): Awaitable<Snapshot>
  /** Calls `onChange` after each change, with the name if it is known, until `signal` aborts. */
  watch? (onChange: (name?: string) => void, signal: AbortSignal): Awaitable<void>
  /**
   * Watches this loader even without the `watch` option. If `list` and `load` answer without a promise,
   * a template serves as soon as `onChange(name)` returns.
   *
   * @default false
   */
  immediate?: boolean
  /** Stores a `templates.update`. The first loader with this method holds all updates and is always watched. */
  save? (name: string, source: string): Awaitable<unknown>
  /** Deletes what `save` stored. */
  remove? (name: string): Awaitable<unknown>
}

export interface SnapshotOptions {
  /** The snapshot of this app's last read, whose entries may be used again. There is none at the start. */
  previous?: Snapshot
  /** Whether the loader will be read again after a change. */
  isWatched: boolean
}

/** All that a loader holds at one moment. */
export interface Snapshot {
  /** By template name. */
  entries: ReadonlyMap<string, SnapshotEntry>
  /** Problems that belong to no one template, such as a missing folder. They stop a start, and are logged later. */
  errors?: readonly Error[]
}

/** One template: its source, or the error that kept it from being read. */
export interface SnapshotEntry {
  source?: string
  error?: unknown
  /** Its file, for errors and `templates.info`. */
  path?: string
  /**
   * What to call it in the error that says it cannot be loaded.
   *
   * @default its name
   */
  label?: string
  lastModified?: Date
  /** For the loader's own use: it tells the next `takeSnapshot` whether this entry is still current. */
  version?: string
}

export interface MemoryLoader extends Loader {
  /** Adds or replaces a template. A running app serves it at once. */
  add (name: string, source: string): void
}

/** A folder or a list of folders, as paths or `file:` URLs. */
export type Root = string | URL | ReadonlyArray<string | URL>

export interface FileLoaderOptions {
  /** Where two folders hold the same name, the first wins. */
  root: Root
  /**
   * The file endings that mark a template, in any case.
   *
   * @default ['.eta', '.tmpl', '.html', '.json', '.xml', '.txt', '.md', '.csv', '.js', '.css', '.urlencoded']
   */
  extensions?: readonly string[]
  /**
   * Globs over the path below the root. One that starts with `!` excludes.
   *
   * @default every file
   * @example ['mail/**', '!mail/drafts/**']
   */
  patterns?: readonly string[]
  /**
   * Whether to read subfolders.
   *
   * @default true
   */
  recursive?: boolean
}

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
  list (): Awaitable<readonly string[]>
  /** The source of one template. */
  load (name: string): Awaitable<string>
  /** Lets a reload skip the templates whose time has not moved. */
  lastModified? (name: string): Awaitable<Date | number | undefined>
  /** Calls `onChange` after each change, with the name if it is known, until `signal` aborts. */
  watch? (onChange: (name?: string) => void, signal: AbortSignal): Awaitable<void>
  /** Stores a `templates.update`. The first loader with this method holds all updates and is always watched. */
  save? (name: string, source: string): Awaitable<unknown>
  /** Deletes what `save` stored. */
  remove? (name: string): Awaitable<unknown>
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

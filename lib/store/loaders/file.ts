import { stat } from 'node:fs/promises'
import type { FileLoaderOptions, Loader } from '../../../types/core.js'
import { checkOptions, isBoolean, isRoot, isStrings } from '../../base/validators.js'
import { errors } from '../../base/errors.js'
import { FORMATS } from '../../base/formats.js'
import { formatOfName, normalizeName } from '../../base/template-names.js'
import { ownWatches } from './changed-paths.js'
import { ownFeeds } from './feed.js'
import { folderFeed } from './folder-feed.js'
import { findFiles, resolveRoots, type Folders, type FoundFile } from './find-files.js'
import { folderMatcher, globMatcher } from './glob.js'
import { readText } from './read-text.js'
import { watchFolders } from './watch-folders.js'

const DEFAULT_EXTENSIONS = ['eta', 'tmpl', ...FORMATS]
const RULES = { root: isRoot, extensions: isStrings, patterns: isStrings, recursive: isBoolean }

/**
 * A loader for folders of templates. A template's name is its path below the root.
 *
 * @example fileLoader({ root: ['./overrides', './templates'], patterns: ['mail/**'] })
 */
export function fileLoader (options: FileLoaderOptions): Loader {
  checkOptions('fileLoader', options, RULES, ['root'])
  const extensions = (options.extensions ?? DEFAULT_EXTENSIONS).map(normalizeExtension)
  const fitsPatterns = options.patterns && globMatcher(options.patterns)
  const mayFitBelow = options.patterns && folderMatcher(options.patterns)
  const folders: Folders = {
    roots: resolveRoots(options.root),
    recursive: options.recursive ?? true,
    accepts: (label) => extensionOf(label) !== undefined && fitsPatterns?.(label.normalize('NFC')) !== false,
    mayAcceptBelow: (label) => mayFitBelow?.(label.normalize('NFC')) !== false
  }

  function extensionOf (label: string): string | undefined {
    const lowerCase = label.toLowerCase()
    return extensions.find((extension) => lowerCase.endsWith(extension))
  }

  /** An extension that is not a format, such as `.eta`, is no part of the name. */
  function nameOf ({ label }: FoundFile): string {
    const name = normalizeName(label)
    const extension = extensionOf(name)
    if (extension === undefined || formatOfName(name) !== undefined) return name
    return normalizeName(name.slice(0, -extension.length))
  }

  let paths = new Map<string, string>()
  async function list (): Promise<string[]> {
    const found = await Promise.all(folders.roots.map((root) => findFiles(root, folders)))
    const files = found.flatMap((inRoot) => inRoot?.files ?? [])
    // Of two entries with one key a Map keeps the last, and the first root must win.
    paths = new Map(files.reverse().map((file) => [nameOf(file), file.path]))
    return [...paths.keys()].sort()
  }

  // A name is looked up among the files found, and never joined to a path.
  async function pathOf (name: string): Promise<string> {
    if (!paths.has(normalizeName(name))) await list()
    const path = paths.get(normalizeName(name))
    if (path === undefined) throw new errors.FST_RENDER_TEMPLATE_NOT_FOUND(`Template "${name}" was not found`)
    return path
  }

  const loader: Loader = {
    list,
    load: async (name) => await readText(await pathOf(name)),
    lastModified: async (name) => (await stat(await pathOf(name))).mtime,
    watch: (onChange, signal) => watchFolders(folders, onChange, signal)
  }
  ownFeeds.set(loader, () => folderFeed(folders, nameOf, `templates (${extensions.join(', ')})`))
  ownWatches.set(loader, (onChange, signal, changed) => watchFolders(folders, onChange, signal, changed))
  return loader
}

function normalizeExtension (extension: string): string {
  return extension.toLowerCase().replace(/^\.?/, '.')
}

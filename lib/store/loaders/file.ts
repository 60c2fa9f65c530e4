import type { FileLoaderOptions, Loader } from '../../../types/core.js'
import { checkOptions, isBoolean, isRoot, isStrings } from '../../base/validators.js'
import { FORMATS } from '../../base/formats.js'
import { formatOfName, normalizeName } from '../../base/template-names.js'
import { resolveRoots, type FoundFile } from './find-files.js'
import { folderLoader } from './folder-loader.js'
import { folderMatcher, globMatcher } from './glob.js'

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

  return folderLoader({
    roots: resolveRoots(options.root),
    contents: `templates (${extensions.join(', ')})`,
    acceptsFile: (label) => extensionOf(label) !== undefined && fitsPatterns?.(label.normalize('NFC')) !== false,
    entersFolder: (label) => options.recursive !== false && mayFitBelow?.(label.normalize('NFC')) !== false,
    nameOf
  })
}

function normalizeExtension (extension: string): string {
  return extension.toLowerCase().replace(/^\.?/, '.')
}

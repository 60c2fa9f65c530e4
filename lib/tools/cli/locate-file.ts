// Which config file and which folder a single template belongs to, for `check FILE` and the editor.
import { existsSync } from 'node:fs'
import { basename, dirname, relative, resolve, sep } from 'node:path'
import type { Loader, PluginOptions, Root } from '../../../types/index.js'
import { ancestorsOf } from '../../base/folders.js'
import { normalizeName } from '../../base/template-names.js'
import { fileLoader } from '../../store/loaders/file.js'
import { isInside, resolveRoots } from '../../store/loaders/find-files.js'
import { configIn } from './find-config.js'

const ROOT_NAMES = ['templates', 'views']

export function nearestConfig (file: string): string | undefined {
  return ancestorsOf(dirname(file)).map(configIn).find((config) => config !== undefined)
}

/** The folders of the templates that `file` can include. One of them holds it. */
export function rootsOf (file: string, config: string | undefined, { root }: PluginOptions): string[] {
  const configured = config === undefined || root === undefined ? [] : resolveFrom(config, root)
  if (configured.some((folder) => isInside(folder, file))) return configured

  const isRoot = (folder: string): boolean => {
    return ROOT_NAMES.includes(basename(folder)) || (config !== undefined && folder === dirname(config))
  }
  return [ancestorsOf(dirname(file)).find(isRoot) ?? dirname(file)]
}

/** The config's `i18n`, with absolute folders. */
export function i18nOf (config: string, { i18n }: PluginOptions): PluginOptions['i18n'] {
  return i18n?.root === undefined ? i18n : { ...i18n, root: resolveFrom(config, i18n.root) }
}

/** A relative path in a config is meant from the app's working folder. That is the nearest one in which it exists. */
function resolveFrom (config: string, root: Root): string[] {
  return resolveRoots([root].flat().map((path) => {
    if (typeof path !== 'string' || path.startsWith('file:')) return path
    const candidates = ancestorsOf(dirname(config)).map((folder) => resolve(folder, path))
    return candidates.find((candidate) => existsSync(candidate)) ?? candidates[0]
  }))
}

export function nameIn (roots: readonly string[], file: string): string {
  const root = roots.find((folder) => isInside(folder, file)) ?? dirname(file)
  return normalizeName(relative(root, file).split(sep).join('/'))
}

/** A root that nobody has named may be a whole project. */
export function loaderFor (roots: readonly string[]): Loader {
  return fileLoader({ root: roots, patterns: ['!**/node_modules/**'] })
}

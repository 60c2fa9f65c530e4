// The options with which the `render` command loads one file, and the templates that this may need.
import { dirname, resolve } from 'node:path'
import type { PluginOptions } from '../../../types/index.js'
import { messageOf } from '../../base/errors.js'
import { resolveOptions } from '../../fastify/options.js'
import { createEnvironment } from '../../render/helpers/index.js'
import { summarize } from '../../template/analysis/summary.js'
import { analyze } from '../../template/compile/compile.js'
import { createTemplate } from '../../template/template.js'
import { isInside, resolveRoots } from '../../store/loaders/find-files.js'
import { readText } from '../../store/loaders/read-text.js'
import { assertExists, loadOptions, type Flags } from './command.js'
import { DEFAULT_ROOT } from './find-config.js'
import { loaderFor, nameIn } from './locate-file.js'

export async function optionsFor (file: string, flags: Flags): Promise<{ name: string, options: PluginOptions }> {
  const rootFlag = flags.root as string | undefined
  if (rootFlag !== undefined) assertExists(rootFlag, 'folder')
  const nearby = rootFlag ?? (isInside(resolve(DEFAULT_ROOT), resolve(file)) ? DEFAULT_ROOT : dirname(file))
  const { root: configuredRoot, ...options } = await loadOptions(flags, nearby, rootFlag !== undefined)
  const roots = rootFlag === undefined && configuredRoot !== undefined ? resolveRoots(configuredRoot) : [nearby]

  const name = nameIn(resolveRoots(roots), resolve(file))
  const source = await readText(file).catch((error: unknown) => {
    throw new Error(`"${file}" cannot be read: ${messageOf(error)}`)
  })
  const templates = { ...options.templates, [name]: source }

  // The file may lie in a huge folder, such as the home folder. That is read only if the template needs others.
  const needsOthers = options.layouts !== undefined || namesOtherTemplates(name, source)
  const folder = needsOthers ? loaderFor(roots) : undefined
  const loader = folder === undefined ? [] : [folder, options.loader ?? []].flat()
  return { name, options: { routes: true, ...options, templates, loader } }
}

function namesOtherTemplates (name: string, source: string): boolean {
  try {
    const environment = createEnvironment(resolveOptions({}))
    const { includes, includesUnknown } = summarize(analyze(createTemplate(name, source), 'txt', environment))
    return includes.length > 0 || includesUnknown
  } catch {
    // The engine reports why it does not compile.
    return false
  }
}

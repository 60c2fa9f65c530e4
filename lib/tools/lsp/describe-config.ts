// The process that runs a config file for the editor. It sends back what the rules need, or why it cannot.
import type { PluginOptions } from '../../../types/index.js'
import { messageOf } from '../../base/errors.js'
import { resolveOptions } from '../../fastify/options.js'
import { importConfig } from '../cli/command.js'

export interface Description {
  /** Those that are data. A URL arrives as its text. */
  options: PluginOptions
  /** The names of the helpers, and of the globals that the config has set. */
  functions: string[]
  values: string[]
  hasLoader: boolean
}

async function describe (file: string): Promise<Description> {
  const usualGlobals = new Set(Object.keys(globalThis))
  const { options: given } = await importConfig(file)
  resolveOptions({ ...given, watch: false })

  const { helpers, loader, transform, locals, ...options } = given
  const globals = Object.keys(globalThis).filter((name) => !usualGlobals.has(name))
  const names = Object.entries(helpers ?? {})
  return {
    options,
    functions: names.flatMap(([name, value]) => typeof value === 'function' ? name : []),
    values: [...names.flatMap(([name, value]) => typeof value === 'function' ? [] : name), ...globals],
    hasLoader: loader !== undefined
  }
}

process.on('disconnect', () => process.exit())
const answer = await describe(process.argv[2]).catch(messageOf)
process.send?.(answer)

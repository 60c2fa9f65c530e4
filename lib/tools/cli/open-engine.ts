import type { PluginOptions } from '../../../types/index.js'
import { openEngine, type LoadedEngine } from '../../engine/engine.js'
import { resolveOptions } from '../../fastify/options.js'
import { problemLogger, type Problem } from './problems.js'

interface OpenedEngine {
  /** It has the templates that compile. */
  engine: LoadedEngine
  /** Why the others do not. */
  faults: Error[]
  /** What the engine has logged. It grows for as long as the engine is used. */
  logged: Problem[]
}

/** Loads the templates once, for a command that runs no server. */
export async function openEngineOnce (options: PluginOptions, bodyLimit?: number): Promise<OpenedEngine> {
  const config = resolveOptions({ ...options, watch: false })
  config.bodyLimit = bodyLimit ?? config.bodyLimit
  const logged: Problem[] = []
  const log = problemLogger((problem) => logged.push(problem))
  return { ...await openEngine(config, log), logged }
}

// Which config file a command uses where `--config` names none.
import { existsSync, realpathSync } from 'node:fs'
import { join } from 'node:path'
import { printProblems } from './problems.js'

export const DEFAULT_ROOT = './templates'
/** A file that ends in `.mjs` is never loaded as a template, so this one can lie among them. */
export const CONFIG_NAME = 'render-request.config.mjs'

/**
 * The config file in `folder`. If the command line has not named a folder, one in the working folder will do too,
 * unless `./templates` has its own.
 */
export function findConfig (folder: string, isNamed: boolean): string | undefined {
  const beside = configIn(folder)
  const working = configIn('.')
  if (working === undefined) return beside
  if (beside !== undefined && realpathSync(beside) === realpathSync(working)) return beside

  const winner = isNamed ? beside : beside ?? configIn(DEFAULT_ROOT)
  if (!isNamed && winner === undefined) return working

  const reason = winner === undefined ? `the folder "${folder}" was given` : `there is ${winner}`
  const message = `./${CONFIG_NAME} was not used, because ${reason}. To use it, add --config ${CONFIG_NAME}`
  printProblems(process.stderr, [{ severity: 'note', message }])
  return winner
}

export function configIn (folder: string): string | undefined {
  const file = join(folder, CONFIG_NAME)
  return existsSync(file) ? file : undefined
}

// Which config file a command uses where `--config` names none.
import { existsSync, realpathSync } from 'node:fs'
import { join } from 'node:path'
import { printProblems } from './problems.js'

export const DEFAULT_ROOT = './templates'
/** `.mjs` marks no template, so this file can lie among them. */
export const CONFIG_NAME = 'render-request.config.mjs'

/**
 * The one in `folder`. That of the working folder serves only if the command line has not named `folder`,
 * and gives way to that of `./templates`.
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

function configIn (folder: string): string | undefined {
  const file = join(folder, CONFIG_NAME)
  return existsSync(file) ? file : undefined
}

import { createRequire } from 'node:module'
import { errors, messageOf } from '../../base/errors.js'
import { suggest } from '../../base/nearest.js'
import { checkCommand } from './check-command.js'
import { COMMON_HELP, parseArguments, UsageError, type Command } from './command.js'
import { lspCommand } from './lsp-command.js'
import { printProblems, problemsOf } from './problems.js'
import { renderCommand } from './render-command.js'
import { serveCommand } from './serve/command.js'
import { typesCommand } from './types-command.js'

const COMMANDS: Readonly<Record<string, Command>> = {
  check: checkCommand,
  lsp: lspCommand,
  render: renderCommand,
  serve: serveCommand,
  types: typesCommand
}

const HELP = `Usage: fastify-render-request <command> [options]

Commands:
${Object.values(COMMANDS).map(({ usage, purpose }) => `  ${usage.padEnd(20)}${purpose}`).join('\n')}

Options:
${COMMON_HELP}

"fastify-render-request <command> --help" lists a command's own options.
Exit codes: 0 for success, 1 for a fault in a template or request, 2 for wrong usage.`

/** Gives the exit code. */
export async function main (argv: readonly string[]): Promise<number> {
  try {
    return await dispatch(argv)
  } catch (error) {
    const isUsage = error instanceof UsageError || error instanceof errors.FST_RENDER_INVALID_CONFIG
    printProblems(process.stderr, isUsage ? [{ severity: 'error', message: messageOf(error) }] : problemsOf(error))
    return isUsage ? 2 : 1
  }
}

async function dispatch ([name, ...rest]: readonly string[]): Promise<number> {
  if (name === undefined) {
    console.error(HELP)
    return 2
  }
  if (['--help', '-h', 'help'].includes(name)) return print(HELP)
  if (['--version', '-v'].includes(name)) return print(version())
  if (!Object.hasOwn(COMMANDS, name)) {
    const names = Object.keys(COMMANDS)
    const hint = suggest(name, names) || `. The commands are ${names.join(', ')}`
    throw new UsageError(`"${name}" is not a command${hint}`)
  }

  const command = COMMANDS[name]
  const { flags, targets: [target, ...others] } = parseArguments(command, rest)
  if (flags.help === true) return print(helpOf(command))
  return flags.version === true ? print(version()) : await command.run(target, flags, others)
}

function helpOf ({ usage, purpose, help }: Command): string {
  return `Usage: fastify-render-request ${usage} [options]\n\n${purpose}\n\nOptions:\n${help}\n${COMMON_HELP}`
}

function print (text: string): number {
  console.log(text)
  return 0
}

function version (): string {
  const require = createRequire(import.meta.url)
  const manifest = require('fastify-render-request/package.json') as { version: string }
  return manifest.version
}

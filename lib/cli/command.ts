// What the commands share: their flags, and the options that a config file gives.
import { existsSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { parseArgs, type ParseArgsConfig } from 'node:util'
import type { PluginOptions } from '../../types/index.js'
import { messageOf } from '../base/errors.js'
import { suggest } from '../base/nearest.js'
import { isRecord } from '../base/option-rules.js'
import { resolveRoots } from '../loaders/find-files.js'

export type Flags = Readonly<Record<string, string | boolean | string[] | undefined>>

export interface Command {
  usage: string
  purpose: string
  /** The lines for its own flags. */
  help: string
  flags: NonNullable<ParseArgsConfig['options']>
  /** `target` is the folder or file. It gives the exit code. */
  run (target: string | undefined, flags: Flags): Promise<number>
}

export class UsageError extends Error {}

export const DEFAULT_ROOT = './templates'
/** `.mjs` marks no template, so this file can lie among them. */
const CONFIG_NAME = 'render-request.config.mjs'

const COMMON_FLAGS: Command['flags'] = {
  config: { type: 'string' },
  'strict-all': { type: 'boolean' },
  'no-strict': { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' }
}

export const COMMON_HELP = `  --config FILE       A module whose default export is the plugin's options.
                      The default is ${CONFIG_NAME} in the folder.
  --strict-all        Treat warnings as errors too.
  --no-strict         Make findings warnings, and let a missing value print nothing.
  -h, --help          Print this help.
  -v, --version       Print the version.`

export function parseArguments (command: Command, args: string[]): { flags: Flags, target: string | undefined } {
  const options = { ...command.flags, ...COMMON_FLAGS }
  // Node's own errors run to several lines, and suggest nothing.
  const { values, positionals, tokens } = parseArgs({ args, options, strict: false, tokens: true })
  for (const token of tokens) {
    if (token.kind !== 'option') continue
    if (!Object.hasOwn(options, token.name)) {
      throw new UsageError(`unknown option ${token.rawName}${suggest(token.rawName, Object.keys(options).map((name) => `--${name}`)) || '. --help lists the options'}`)
    }
    const takesValue = options[token.name].type === 'string'
    const hasValue = token.value !== undefined && (token.inlineValue === true || !token.value.startsWith('--'))
    if (takesValue !== hasValue) throw new UsageError(`${token.rawName} ${takesValue ? 'needs a value' : 'takes no value'}`)
  }
  if (positionals.length > 1) throw new UsageError(`"${positionals[1]}" is one argument too many. Usage: ${command.usage}`)
  return { flags: values as Flags, target: positionals[0] }
}

export function assertExists (path: string, kind: 'folder' | 'file' | 'config file'): void {
  if (!existsSync(path)) throw new UsageError(`the ${kind} "${path}" does not exist`)
  if (statSync(path).isDirectory() !== (kind === 'folder')) throw new UsageError(`"${path}" is not a ${kind}`)
}

/** The options of `--config`, or else of the config file in `folder`. */
export async function loadOptions (flags: Flags, folder: string): Promise<PluginOptions> {
  const beside = join(folder, CONFIG_NAME)
  const file = flags.config as string | undefined ?? (existsSync(beside) ? beside : undefined)
  const options = file === undefined ? {} : await importOptions(file)
  return { ...options, strict: strictnessOf(flags, options) }
}

/** The commands are strict, whatever the config says. It can only ask for more. */
function strictnessOf (flags: Flags, { strict }: PluginOptions): PluginOptions['strict'] {
  const wantsAll = flags['strict-all'] === true
  const wantsNone = flags['no-strict'] === true
  if (wantsAll && wantsNone) throw new UsageError('--strict-all and --no-strict cannot be used together')
  if (wantsNone) return false
  return wantsAll || strict === 'all' ? 'all' : true
}

/** The options for a command that takes a folder. One on the command line wins over the config's. */
export async function folderOptions (folder: string | undefined, flags: Flags): Promise<PluginOptions> {
  const options = await loadOptions(flags, folder ?? DEFAULT_ROOT)
  const hasSource = (options.root ?? options.loader ?? options.templates) !== undefined
  const root = folder ?? (hasSource ? undefined : DEFAULT_ROOT)
  if (root === undefined && typeof options.root === 'string') assertExists(resolveRoots(options.root)[0], 'folder')
  if (root === undefined) return options
  assertExists(root, 'folder')
  return { ...options, root }
}

async function importOptions (file: string): Promise<PluginOptions> {
  assertExists(file, 'config file')
  const module = await import(pathToFileURL(resolve(file)).href).catch((error: unknown) => {
    throw new UsageError(`the config file "${file}" cannot be loaded: ${messageOf(error).split('\n', 1)[0]}`)
  }) as { default?: unknown }
  if (!isRecord(module.default)) throw new UsageError(`the config file "${file}" must have the plugin's options as its default export`)
  return module.default
}

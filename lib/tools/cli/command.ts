// What the commands share: their flags, and the options that a config file gives.
import { existsSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { parseArgs, type ParseArgsConfig } from 'node:util'
import type { PluginOptions } from '../../../types/index.js'
import { messageOf } from '../../base/errors.js'
import { suggest } from '../../base/nearest.js'
import { isRecord } from '../../base/validators.js'
import { assertKnownOptions } from '../../fastify/options.js'
import { resolveRoots } from '../../store/loaders/find-files.js'
import { CONFIG_NAME, DEFAULT_ROOT, findConfig } from './find-config.js'

export type Flags = Readonly<Record<string, string | boolean | string[] | undefined>>

export interface Command {
  usage: string
  purpose: string
  /** The lines for its own flags. */
  help: string
  flags: NonNullable<ParseArgsConfig['options']>
  /** Whether it takes more than one file. */
  takesSeveral?: boolean
  /** `target` is the folder or file, and `others` are the files after it. It gives the exit code. */
  run (target: string | undefined, flags: Flags, others: string[]): Promise<number>
}

/** What a config file exports. Only `serve` and a mock read the exports beside the options, and they check them. */
export interface ConfigFile {
  options: PluginOptions
  server?: unknown
  setup?: unknown
  reset?: unknown
}

interface FlagToken {
  name: string
  rawName: string
  value: string | undefined
  inlineValue: boolean | undefined
}

export class UsageError extends Error {}

const TYPESCRIPT_HINT = 'For TypeScript, install tsx and set NODE_OPTIONS="--import tsx". Or else write it as .mjs'
/** Node's codes for a file that it cannot import by itself. */
const NEEDS_LOADER = ['ERR_UNKNOWN_FILE_EXTENSION', 'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX']
const OTHER_EXPORTS_HINT = "Fastify's own options, such as bodyLimit and https, go in export const server = { … }, " +
  'and hooks and plugins in export function setup (app) { … }'

const COMMON_FLAGS: Command['flags'] = {
  config: { type: 'string' },
  'strict-all': { type: 'boolean' },
  'no-strict': { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' }
}

export const COMMON_HELP = `  --config FILE       A module whose default export is the plugin's options.
                      The default is ${CONFIG_NAME} in the folder,
                      or in the working folder if no folder is given.
  --strict-all        Treat warnings as errors too.
  --no-strict         Make findings warnings, and let a missing value print nothing.
  -h, --help          Print this help.
  -v, --version       Print the version.`

export function parseArguments (command: Command, args: string[]): { flags: Flags, targets: string[] } {
  const options = { ...command.flags, ...COMMON_FLAGS }
  // Node's own errors run to several lines, and suggest nothing.
  const { values, positionals, tokens } = parseArgs({ args, options, strict: false, tokens: true })
  for (const token of tokens) {
    if (token.kind === 'option') checkFlag(token, options)
  }
  if (positionals.length > 1 && command.takesSeveral !== true) {
    throw new UsageError(`"${positionals[1]}" is one argument too many. Usage: ${command.usage}`)
  }
  return { flags: values as Flags, targets: positionals }
}

function checkFlag ({ name, rawName, value, inlineValue }: FlagToken, known: Command['flags']): void {
  if (!Object.hasOwn(known, name)) {
    const hint = suggest(rawName, Object.keys(known).map((flag) => `--${flag}`)) || '. --help lists the options'
    throw new UsageError(`unknown option ${rawName}${hint}`)
  }
  const takesValue = known[name].type === 'string'
  const hasValue = value !== undefined && (inlineValue === true || !value.startsWith('--'))
  if (takesValue !== hasValue) throw new UsageError(`${rawName} ${takesValue ? 'needs a value' : 'takes no value'}`)
}

export function assertExists (path: string, kind: 'folder' | 'file' | 'config file'): void {
  if (!existsSync(path)) throw new UsageError(`the ${kind} "${path}" does not exist`)
  if (statSync(path).isDirectory() !== (kind === 'folder')) throw new UsageError(`"${path}" is not a ${kind}`)
}

/** The options of `--config`, or else of the config file that `findConfig` finds. */
export async function loadOptions (flags: Flags, folder: string, isNamed: boolean): Promise<PluginOptions> {
  return (await loadConfig(flags, folder, isNamed)).options
}

/** The options for a command that takes a folder. */
export async function folderOptions (folder: string | undefined, flags: Flags): Promise<PluginOptions> {
  return (await folderConfig(folder, flags)).options
}

/** A folder on the command line wins over the config's. */
export async function folderConfig (folder: string | undefined, flags: Flags): Promise<ConfigFile> {
  const config = await loadConfig(flags, folder ?? DEFAULT_ROOT, folder !== undefined)
  const { options } = config
  const hasSource = (options.root ?? options.loader ?? options.templates) !== undefined
  if (folder === undefined && hasSource) {
    if (typeof options.root === 'string') assertExists(resolveRoots(options.root)[0], 'folder')
    return config
  }
  const root = folder ?? DEFAULT_ROOT
  assertExists(root, 'folder')
  return { ...config, options: { ...options, root } }
}

async function loadConfig (flags: Flags, folder: string, isNamed: boolean): Promise<ConfigFile> {
  const file = flags.config as string | undefined ?? findConfig(folder, isNamed)
  const config = file === undefined ? { options: {} } : await importConfig(file)
  return { ...config, options: { ...config.options, strict: strictnessOf(flags, config.options) } }
}

/** The commands are strict, whatever the config says. It can only ask for more. */
export function strictnessOf (flags: Flags, { strict }: PluginOptions): PluginOptions['strict'] {
  const wantsAll = flags['strict-all'] === true
  const wantsNone = flags['no-strict'] === true
  if (wantsAll && wantsNone) throw new UsageError('--strict-all and --no-strict cannot be used together')
  if (wantsNone) return false
  return wantsAll || strict === 'all' ? 'all' : true
}

/** Node runs a module once for each URL, so another `query` gives it another state. */
export async function importConfig (file: string, query = ''): Promise<ConfigFile> {
  assertExists(file, 'config file')
  const exported = await import(pathToFileURL(resolve(file)).href + query).catch((error: unknown) => {
    const [reason] = messageOf(error).split('\n', 1)
    const { code = '' } = Object(error) as NodeJS.ErrnoException
    const hint = NEEDS_LOADER.includes(code) ? `. ${TYPESCRIPT_HINT}` : ''
    throw new UsageError(`the config file "${file}" cannot be loaded: ${reason}${hint}`)
  }) as Record<string, unknown>

  const { server, setup, reset } = exported
  const isForServe = (server ?? setup ?? reset) !== undefined
  const options = exported.default ?? (isForServe ? {} : undefined)
  if (!isRecord(options)) {
    throw new UsageError(`the config file "${file}" must have the plugin's options as its default export`)
  }
  assertKnownOptions(options, OTHER_EXPORTS_HINT)
  return { options, server, setup, reset }
}

// `startMock`: what `serve` is, inside the process of a test.
import { fileURLToPath } from 'node:url'
import type { PluginOptions } from '../../types/index.js'
import type { Mock, MockOptions } from '../../types/mock.js'
import { errors } from '../base/errors.js'
import { checkOptions, isFunction, validator, withDefaults } from '../base/validators.js'
import { VALIDATORS } from '../fastify/options.js'
import { assertExists, importConfig, strictnessOf, UsageError, type ConfigFile } from './cli/command.js'
import { configIn } from './cli/find-config.js'
import { createServer } from './cli/serve/server.js'

const isFolder = validator('a path or a file: URL', (value) => typeof value === 'string' || value instanceof URL)
const isPort = validator('a number from 0 to 65535', (value) => {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) <= 65535
})

let started = 0

/**
 * Serves a folder of templates on a free port of this machine, with the journal and the stubs on.
 *
 * @example
 * await using mock = await startMock('./mocks')
 * mock.stubs.add('POST /v1/charges', { status: 503, times: 1 })
 */
export async function startMock (dir: string | URL, options: MockOptions = {}): Promise<Mock> {
  isFolder(dir, 'dir')
  checkOptions('', options, { ...VALIDATORS, port: isPort })
  const { port = 0, ...given } = options
  try {
    return await start(await configFor(typeof dir === 'string' ? dir : fileURLToPath(dir), given), port)
  } catch (error) {
    throw error instanceof UsageError ? new errors.FST_RENDER_INVALID_CONFIG(error.message) : error
  }
}

/** Each mock runs the config file anew, so that two of them share no state. */
async function configFor (root: string, given: PluginOptions): Promise<ConfigFile> {
  assertExists(root, 'folder')
  const file = configIn(root)
  const config: ConfigFile = file === undefined ? { options: {} } : await importConfig(file, `?mock=${++started}`)
  if (config.reset !== undefined) isFunction(config.reset, 'reset')

  const ofFolder: PluginOptions = { ...config.options, root, watch: false, strict: strictnessOf({}, config.options) }
  const helpers = { ...ofFolder.helpers, ...given.helpers }
  return { ...config, options: { ...withDefaults(ofFolder, given), helpers } }
}

async function start (config: ConfigFile, port: number): Promise<Mock> {
  const flags = { journal: true, stubs: true, log: 'none', 'no-watch': config.options.watch === false }
  const { app, engine, stop } = await createServer(config, flags, process)
  engine.unrefsSleep = true
  const close = (): Promise<void> => stop(0)
  const url = await app.listen({ host: '127.0.0.1', port }).catch(async (error: unknown) => {
    await close()
    throw error
  })

  const { journal, stubs } = app
  async function reset (): Promise<void> {
    stubs.clear()
    journal.clear()
    await (config.reset as (() => unknown) | undefined)?.()
  }
  return { url, app, journal, stubs, reset, close, [Symbol.asyncDispose]: close }
}

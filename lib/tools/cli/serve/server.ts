// Builds the app of `serve`, and of a mock, from the config file and the flags.
import Fastify, { type FastifyInstance, type FastifyServerOptions } from 'fastify'
import type { PluginOptions } from '../../../../types/index.js'
import { messageOf } from '../../../base/errors.js'
import { isRecord } from '../../../base/validators.js'
import type { LoadedEngine } from '../../../engine/engine.js'
import { COMMAND_ROUTER_OPTIONS } from '../../../fastify/options.js'
import { registerPlugin } from '../../../fastify/plugin.js'
import type { Endpoint, RouteTable } from '../../../store/routes/route-table.js'
import { UsageError, type ConfigFile, type Flags } from '../command.js'
import { JOURNAL_PATH, STUBS_PATH } from './control-paths.js'
import { Drain } from './drain.js'
import { hasOwnLogger, JsonLog } from './json-log.js'
import type { Log, Terminal } from './log.js'
import { explainNotFound } from './not-found.js'
import { TextLog } from './text-log.js'

export interface Server {
  app: FastifyInstance
  engine: LoadedEngine
  /** Prints the routes and the address, and the routes again whenever they change. */
  announce (origin: string): void
  /** Closes the app, after running requests have finished or `limitMs` have passed. */
  stop (limitMs?: number): Promise<void>
}

export async function createServer (config: ConfigFile, flags: Flags, terminal: Terminal): Promise<Server> {
  const options = pluginOptions(config.options, flags)
  const server: FastifyServerOptions = isRecord(config.server) ? config.server : {}
  const log = chooseLog(flags, terminal, server, options)
  const app = createApp(server, log)
  log.attach(app)
  warnOfWrongExports(app, config)

  const drain = new Drain(app)
  const engine = await addPlugins(app, { ...config, options }, flags).catch(async (error: unknown) => {
    // `setup` may have opened something that would keep a test's process alive.
    await app.close().catch(() => {})
    throw error
  })
  const table = engine.store.routes as RouteTable
  explainNotFound(app, table, engine.config.semicolonStartsQuery)
  drain.holdClosing()

  function announce (origin: string): void {
    table.onChange = () => log.routes(sortedRoutes(table), origin)
    table.onChange()
    const journalUrl = flags.journal === true ? origin + JOURNAL_PATH : undefined
    const stubsUrl = flags.stubs === true ? origin + STUBS_PATH : undefined
    log.started({ origin, isWatching: options.watch !== false, journalUrl, stubsUrl })
  }
  return { app, engine, announce, stop: (limitMs) => drain.close(limitMs) }
}

async function addPlugins (app: FastifyInstance, config: ConfigFile, flags: Flags): Promise<LoadedEngine> {
  // Before `setup`, because a preflight carries no credentials for its hooks to check.
  if (flags.cors === true) await (await import('./cors.js')).allowAnyOrigin(app)
  await runSetup(app, config)
  const { engine, records } = await registerPlugin(app, config.options)

  const host = flags.host as string | undefined
  if (flags.journal === true && records !== undefined) {
    await app.register((await import('./journal-routes.js')).journalRoutes, { records, engine, host })
  }
  if (flags.stubs === true) await app.register((await import('./stub-routes.js')).stubRoutes, { host })
  return engine
}

function pluginOptions (options: PluginOptions, flags: Flags): PluginOptions {
  const isWatching = flags['no-watch'] !== true
  return {
    currentRequest: false,
    ...options,
    routes: options.routes || true,
    watch: isWatching && (options.watch === 'poll' ? 'poll' : true),
    journal: options.journal || flags.journal === true,
    stubs: options.stubs || flags.stubs === true,
    debug: options.debug || flags.debug === true
  }
}

function chooseLog (flags: Flags, terminal: Terminal, server: FastifyServerOptions, options: PluginOptions): Log {
  const format = flags.log ?? (hasOwnLogger(server) ? 'json' : 'text')
  return format === 'json' ? new JsonLog(terminal, server) : new TextLog(terminal, options, format === 'text')
}

function createApp (server: FastifyServerOptions, log: Log): FastifyInstance {
  const { maxParamLength = COMMAND_ROUTER_OPTIONS.maxParamLength } = server
  try {
    return Fastify({
      forceCloseConnections: true,
      // A large folder may take long to compile.
      pluginTimeout: 0,
      ...server,
      routerOptions: { maxParamLength, ...server.routerOptions },
      loggerInstance: undefined,
      ...log.serverOptions
    })
  } catch (error) {
    throw new UsageError(`Fastify refuses "server" in the config file: ${messageOf(error)}`)
  }
}

/** Only a warning, since a module that the app shares may use these names for something else. */
function warnOfWrongExports (app: FastifyInstance, { server, setup }: ConfigFile): void {
  if (server !== undefined && !isRecord(server)) {
    app.log.warn('"server" in the config file is ignored. It must be an object of Fastify\'s options')
  }
  if (setup !== undefined && typeof setup !== 'function') {
    app.log.warn('"setup" in the config file is ignored. It must be a function that takes the app')
  }
}

async function runSetup (app: FastifyInstance, { setup }: ConfigFile): Promise<void> {
  if (typeof setup !== 'function') return
  try {
    await setup(app)
    // It may have registered a plugin without awaiting it.
    await app.after()
  } catch (error) {
    throw new UsageError(`"setup" in the config file failed: ${messageOf(error)}`)
  }
}

function sortedRoutes ({ endpoints }: RouteTable): Endpoint[] {
  return [...endpoints.values()].sort((a, b) => a.path.localeCompare(b.path) || a.method.localeCompare(b.method))
}

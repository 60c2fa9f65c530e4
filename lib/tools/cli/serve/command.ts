import type { FastifyInstance } from 'fastify'
import { folderConfig, UsageError, type Command, type Flags } from '../command.js'
import { StopSignals } from './stop-signals.js'

const LOG_FORMATS = ['text', 'json', 'none']
const STRAY_REJECTION = 'Nothing awaited the promise that failed, and the server keeps serving'

export const serveCommand: Command = {
  usage: 'serve [DIR]',
  purpose: "Serve the routes of a folder's templates (./templates by default), and follow its changes.",
  help: `  --port PORT         The default is PORT from the environment, or 3000. 0 takes a free one.
  --host HOST         The default is 127.0.0.1, which only this machine can reach.
  --cors              Let pages of any origin call the routes.
  --journal           Keep the latest requests, and show them at /__journal.
  --stubs             Let tests add answers of their own at /__stubs.
  --debug             Answer a template's fault with its file, line and excerpt.
  --no-watch          Read the templates once, at the start.
  --log FORMAT        text (the default), json, or none for no line for each request.`,
  flags: {
    port: { type: 'string' },
    host: { type: 'string' },
    cors: { type: 'boolean' },
    journal: { type: 'boolean' },
    stubs: { type: 'boolean' },
    debug: { type: 'boolean' },
    'no-watch': { type: 'boolean' },
    log: { type: 'string' }
  },

  async run (folder, flags) {
    const port = portOf(flags)
    if (flags.log !== undefined && !LOG_FORMATS.includes(flags.log as string)) {
      throw new UsageError(`--log must be text, json or none, not "${flags.log}"`)
    }
    const config = await folderConfig(folder, flags)
    const signals = new StopSignals()

    // Only this command needs Fastify.
    const { createServer } = await import('./server.js')
    const { app, announce, stop } = await createServer(config, flags, process)
    // A template may leave a promise behind, such as a callback that it sends from a timer.
    process.on('unhandledRejection', (err) => app.log.error({ err }, STRAY_REJECTION))
    announce(await listen(app, flags.host as string | undefined ?? '127.0.0.1', port))

    await signals.first
    return await Promise.race([stop().then(() => 0), signals.second])
  }
}

function portOf (flags: Flags): number {
  const port = flags.port as string | undefined ?? (process.env.PORT || '3000')
  if (/^\d+$/.test(port) && Number(port) <= 65535) return Number(port)
  throw new UsageError(`the port must be a number from 0 to 65535, not "${port}"`)
}

/** Gives the origin. */
async function listen (app: FastifyInstance, host: string, port: number): Promise<string> {
  try {
    return await app.listen({ host, port })
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException
    if (syscall === undefined) throw error
    if (code === 'EADDRINUSE') throw new UsageError(`port ${port} is taken. Choose another with --port`)
    throw new UsageError(`cannot listen on ${host}, port ${port}: ${code}`)
  }
}

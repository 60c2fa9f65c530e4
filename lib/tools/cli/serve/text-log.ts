// The log for people: routes and requests on standard output, and faults with their excerpts on standard error.
import type { FastifyInstance, FastifyServerOptions } from 'fastify'
import type { ErrorFields, PluginOptions } from '../../../../types/index.js'
import { messageOf } from '../../../base/errors.js'
import type { Endpoint } from '../../../store/routes/route-table.js'
import { loggedSeverity, paint, printProblems, problemsOf, toProblem, type Problem } from '../problems.js'
import { BatchedOutput } from './batched-output.js'
import { RequestLines, type Log, type RequestLine, type Started, type Terminal } from './log.js'

interface LogEntry extends Omit<ErrorFields, 'severity'> {
  level: number
  msg?: string
  err?: { message: string }
  severity?: unknown
}

const PINO_ERROR_LEVEL = 50

class TextLines extends RequestLines {
  /** The `onError` hook has printed it. */
  override defaultErrorLog (): void {}
}

export class TextLog implements Log {
  readonly serverOptions: FastifyServerOptions
  readonly #terminal: Terminal
  readonly #output: BatchedOutput
  readonly #folder: string

  constructor (terminal: Terminal, { root }: PluginOptions, showsRequests: boolean) {
    this.#terminal = terminal
    this.#output = new BatchedOutput(terminal.stdout)
    this.#folder = typeof root === 'string' ? root.replace(/\/?$/, '/') : ''
    const stream = { write: (json: string) => this.#printEntry(JSON.parse(json)) }
    this.serverOptions = {
      logger: { level: 'warn', serializers: { err: serializeError }, stream },
      logController: new TextLines(showsRequests ? (line) => this.#printRequest(line) : undefined),
      // No line shows a request's id, so this saves making a logger for each request.
      childLoggerFactory: (logger) => logger
    }
  }

  attach (app: FastifyInstance): void {
    // A hook, so that a fault is also printed where `setup` has its own error handler.
    app.addHook('onError', (_request, _reply, error, done) => {
      const pathOf = ({ template }: Problem): string | undefined => app.templates.info(template ?? '')?.path
      this.#printProblems(problemsOf(error).map((problem) => ({ ...problem, path: pathOf(problem) })))
      done()
    })
  }

  routes (endpoints: readonly Endpoint[], origin: string): void {
    if (endpoints.length === 0) return this.#print(firstTemplateHint(this.#folder, origin))
    const width = endpoints.reduce((widest, { path }) => Math.max(widest, path.length), 0)
    const lines = endpoints.map(({ method, path, variants }) => {
      const names = variants.map(({ name }) => name).join(', ')
      return `  ${method.padEnd(7)} ${path.padEnd(width)}  ${paint(this.#terminal.stdout, 'dim', names)}`
    })
    this.#print(`Routes:\n${lines.join('\n')}`)
  }

  started ({ origin, isWatching, journalUrl, stubsUrl }: Started): void {
    const address = paint(this.#terminal.stdout, 'bold', origin)
    if (journalUrl !== undefined) this.#print(`The journal is at ${journalUrl}`)
    if (stubsUrl !== undefined) this.#print(`Stubs can be added at ${stubsUrl}`)
    this.#print(`Listening on ${address}. ${isWatching ? 'Edits are live. ' : ''}Ctrl-C stops.`)
  }

  #print (text: string): void {
    this.#output.write(`${text}\n`)
    this.#output.flush()
  }

  #printRequest ({ method, url, status, template, ms }: RequestLine): void {
    const { stdout } = this.#terminal
    const outcome = paint(stdout, colourOf(status), String(status ?? '---'))
    const details = template === undefined ? `${Math.round(ms)} ms` : `${Math.round(ms)} ms ${template}`
    this.#output.write(`${outcome} ${method} ${url} ${paint(stdout, 'dim', details)}\n`)
  }

  #printEntry (entry: LogEntry): void {
    const { level, msg = '', err, severity: given, ...fields } = entry
    const severity = level >= PINO_ERROR_LEVEL ? 'error' : loggedSeverity(given)
    if (err === undefined) return this.#printProblems([toProblem(severity, msg, fields)])
    this.#printProblems(problemsOf(err))
    if (msg !== err.message) this.#terminal.stderr.write(`${msg}.\n`)
  }

  #printProblems (problems: readonly Problem[]): void {
    this.#output.flush()
    printProblems(this.#terminal.stderr, problems)
  }
}

function colourOf (status: number | undefined): 'red' | 'yellow' | 'green' {
  if (status === undefined) return 'yellow'
  if (status >= 500) return 'red'
  return status >= 400 ? 'yellow' : 'green'
}

/** Pino's own serializer adds the message of each cause. That of a template's fault has it already. */
function serializeError (thrown: unknown): { type: string, message: string, stack: string } {
  const error = thrown instanceof Error ? thrown : new Error(messageOf(thrown))
  const needsCause = error.cause instanceof Error && !('code' in error)
  const message = needsCause ? `${error.message}: ${messageOf(error.cause)}` : error.message
  return { ...error, type: error.name, message, stack: '' }
}

function firstTemplateHint (folder: string, origin: string): string {
  return `No template has a route yet. Save this as ${folder}hello.json.eta:

---
route: GET /hello/:name
---
{"hello": <%= request.params.name %>}

Then try: curl ${origin}/hello/Ada
`
}

import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { STATUS_CODES } from 'node:http'
import { resolve } from 'node:path'
import { messageOf } from '../../base/errors.js'
import { isRecord } from '../../base/validators.js'
import { stemOf } from '../../base/template-names.js'
import { decodeDocument } from '../../data/charset.js'
import { parseJson } from '../../data/json.js'
import type { LoadedEngine } from '../../engine/engine.js'
import { logNearMisses } from '../../render/near-misses.js'
import { respond } from '../../render/returning-calls.js'
import { assertExists, UsageError, type Command, type Flags } from './command.js'
import { curlRequest } from './curl-request.js'
import { openEngineOnce } from './open-engine.js'
import { printProblems, problemsOf, toProblem, type Problem } from './problems.js'
import { optionsFor } from './render-options.js'
import { withRoute } from './render-route.js'

// A file that the user has chosen needs no guard against its size.
const BODY_LIMIT = 2 ** 30
const LINE_FEED = 0x0a

export const renderCommand: Command = {
  usage: 'render FILE',
  purpose: 'Render one template over a request, to standard output.',
  help: `  -X METHOD           The request's method.
  -H 'NAME: VALUE'    A header. It may be repeated.
  -d TEXT             The body, as a form unless -H gives a Content-Type.
  -d @FILE, -d @-     The body from a file or standard input. A .json or .xml file brings its Content-Type.
  --url URL           The path and query, such as '/users/7?full=1'.
  --data FILE         A JSON object, which the template sees as "it".
  --root DIR          The folder of its partials and layouts.
  -i                  Print the status and the headers too.`,
  flags: {
    request: { type: 'string', short: 'X' },
    header: { type: 'string', short: 'H', multiple: true },
    body: { type: 'string', short: 'd', multiple: true },
    include: { type: 'boolean', short: 'i' },
    url: { type: 'string' },
    data: { type: 'string' },
    root: { type: 'string' }
  },
  run: renderFile
}

async function renderFile (file: string | undefined, flags: Flags): Promise<number> {
  if (file === undefined) throw new UsageError('render needs a template file, such as templates/push.json.eta')
  assertExists(file, 'file')
  const { name, options } = await optionsFor(file, flags)
  const request = await curlRequest(flags)
  const data = await readData(flags.data as string | undefined, options.exactNumbers)

  const { engine, faults, logged } = await openEngineOnce(options, BODY_LIMIT)
  const isNeeded = neededBy([name, ...engine.config.layouts], engine)
  const ownPath = resolve(file)

  function withPath (problem: Problem): Problem {
    if (problem.template === name) return { ...problem, path: ownPath }
    return { ...problem, path: problem.path ?? engine.templates.info(problem.template ?? '')?.path }
  }

  /** Prints those that concern this render, and tells whether one is an error. */
  function report (problems: readonly Problem[]): boolean {
    const own = problems.filter(({ template }) => template === undefined || isNeeded(template))
    printProblems(process.stderr, own.map(withPath))
    return own.some(({ severity }) => severity === 'error')
  }

  if (report([...logged.splice(0), ...faults.flatMap(problemsOf)])) return 1
  logNearMisses(engine)
  const routed = withRoute(request, name, engine)
  try {
    const response = await respond(engine, name, data, { request: routed })
    if (flags.include === true) printHead(response)
    await printBody(response)
    return 0
  } catch (error) {
    // A fault in the request has no place in the template.
    const { statusCode = 500, message } = error as Error & { statusCode?: number }
    if (statusCode < 500) printProblems(process.stderr, [toProblem('error', `${message} (${statusCode})`, {})])
    else printProblems(process.stderr, problemsOf(error).map(withPath))
    return 1
  } finally {
    report(logged)
  }
}

/** Tells whether these templates can reach one by name. A fault in any other does not stop the render. */
function neededBy (names: readonly string[], { templates }: LoadedEngine): (name: string) => boolean {
  const needed = new Set(names)
  for (const name of needed) {
    for (const dependency of templates.info(name)?.dependencies ?? []) needed.add(dependency)
  }
  // A template that does not compile is not in the store, so it is known only as it was named.
  return (name) => needed.has(name) || needed.has(stemOf(name))
}

async function readData (file: string | undefined, exactNumbers: boolean | undefined): Promise<object> {
  if (file === undefined) return {}
  const looksLikeJson = /^\s*[{[]/.test(file)
  if (looksLikeJson) throw new UsageError('--data takes a JSON file for "it". For the body of the request, use -d')
  assertExists(file, 'file')
  try {
    const data = parseJson(decodeDocument(await readFile(file), undefined, 'it'), Infinity, exactNumbers)
    if (isRecord(data)) return data
    throw new Error('its top level is not an object')
  } catch (error) {
    throw new Error(`the data in "${file}" cannot be read as JSON: ${messageOf(error)}`)
  }
}

function printHead ({ status, headers }: Response): void {
  const lines = [`HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}`]
  headers.forEach((value, name) => {
    // The head shows what the template chose, and not how a server would frame it.
    if (name !== 'content-length') lines.push(`${name}: ${value}`)
  })
  process.stdout.write(`${lines.join('\n')}\n\n`)
}

/** A stream's chunks are printed as they come. */
async function printBody ({ body }: Response): Promise<void> {
  const { stdout } = process
  let lastByte
  for await (const chunk of body as AsyncIterable<Uint8Array> | null ?? []) {
    lastByte = chunk.at(-1)
    if (!stdout.write(chunk)) await once(stdout, 'drain')
  }
  if (stdout.isTTY && lastByte !== LINE_FEED) stdout.write('\n')
}

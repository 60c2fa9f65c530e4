import { readFile } from 'node:fs/promises'
import { STATUS_CODES } from 'node:http'
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path'
import type { PlainMessage, PluginOptions } from '../../types/index.js'
import type { Routing } from '../base/config.js'
import { messageOf } from '../base/errors.js'
import { isRecord } from '../base/option-rules.js'
import { normalizeName } from '../base/template-names.js'
import type { Template } from '../compiler/template.js'
import { decodeDocument } from '../data/charset.js'
import { parseJson } from '../data/json.js'
import { openEngine, type LoadedEngine } from '../engine/engine.js'
import { resolveOptions } from '../fastify/options.js'
import { fileLoader } from '../loaders/file.js'
import { readText, resolveRoots } from '../loaders/find-files.js'
import { respond } from '../render/returning-calls.js'
import { RouteTable } from '../store/route-table.js'
import { assertExists, DEFAULT_ROOT, loadOptions, UsageError, type Command, type Flags } from './command.js'
import { curlRequest } from './curl-request.js'
import { printProblems, problemLogger, problemsOf, toProblem, type Problem } from './problems.js'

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

  async run (file, flags) {
    if (file === undefined) throw new UsageError('render needs a template file, such as templates/push.json')
    assertExists(file, 'file')
    const { name, options } = await optionsFor(file, flags)
    const [request, data] = [await curlRequest(flags), await readData(flags.data as string | undefined, options.exactNumbers)]

    const logged: Problem[] = []
    // A file that the user has chosen needs no guard against its size.
    const config = { ...resolveOptions(options), bodyLimit: 2 ** 30 }
    const { engine, faults } = await openEngine(config, problemLogger((problem) => logged.push(problem)))
    const needed = neededBy([name, ...config.layouts], engine)
    function report (problems: readonly Problem[]): boolean {
      const own = problems.filter(({ template }) => template === undefined || needed.has(template))
      printProblems(process.stderr, own.map(withPath))
      return own.some(({ severity }) => severity === 'error')
    }
    function withPath (problem: Problem): Problem {
      return { ...problem, path: problem.template === name ? resolve(file as string) : problem.path ?? engine.templates.info(problem.template ?? '')?.path }
    }
    if (report([...logged.splice(0), ...faults.flatMap(problemsOf)])) return 1

    const routed = withRoute(request, flags.url as string | undefined, name, engine)
    try {
      await print(await respond(engine, name, data, { request: routed }), flags.include === true)
      return 0
    } catch (error) {
      // A fault in the request has no place in the template.
      const { statusCode = 500, message } = error as Error & { statusCode?: number }
      printProblems(process.stderr, statusCode < 500 ? [toProblem('error', `${message} (${statusCode})`, {})] : problemsOf(error).map(withPath))
      return 1
    } finally {
      report(logged)
    }
  }
}

async function optionsFor (file: string, flags: Flags): Promise<{ name: string, options: PluginOptions }> {
  const holds = (folder: string): boolean => !relative(folder, file).startsWith(`..${sep}`) && !isAbsolute(relative(folder, file))
  const given = flags.root as string | undefined
  if (given !== undefined) assertExists(given, 'folder')
  const nearby = given ?? (holds(DEFAULT_ROOT) ? DEFAULT_ROOT : dirname(file))
  const { root: configured, ...options } = await loadOptions(flags, nearby)
  const roots = given === undefined && configured !== undefined ? resolveRoots(configured) : [nearby]
  const name = normalizeName(relative(roots.find(holds) ?? dirname(file), file).split(sep).join('/'))

  const source = await readText(file).catch((error: unknown) => { throw new Error(`"${file}" cannot be read: ${messageOf(error)}`) })
  // The file may lie in any folder, so that is read only where the template can need more of it.
  const standsAlone = !/\b(?:include|layout)/.test(source) && options.layouts === undefined
  const loader = standsAlone ? [] : [fileLoader({ root: roots, patterns: ['!**/node_modules/**'] }), options.loader ?? []].flat()
  return { name, options: { routes: true, ...options, templates: { ...options.templates, [name]: source }, loader, watch: false } }
}

/** The templates that these can reach by name. A fault in any other does not stop the render. */
function neededBy (names: readonly string[], { templates }: LoadedEngine): { has (name: string): boolean } {
  const needed = new Set(names)
  for (const name of needed) for (const dependency of templates.info(name)?.dependencies ?? []) needed.add(dependency)
  // A template that does not compile is not in the store, so it is known only as it was named.
  return { has: (name) => needed.has(name) || needed.has(name.replace(/\.\w+$/, '')) }
}

/** A template's own route gives the method and the URL their defaults, and the URL its parameters. */
function withRoute (request: PlainMessage, given: string | undefined, name: string, { store }: LoadedEngine): PlainMessage {
  const routes = store.catalog.templates.get(name)?.routes ?? []
  const usual = routes.find(({ method }) => (method === 'GET') === (request.body === undefined)) ?? routes.at(0)
  if (usual === undefined) return { ...request, url: given }

  const method = request.method?.toUpperCase() ?? usual.method
  if (given === undefined && /[:*]/.test(usual.path)) throw new UsageError(`the route ${usual.path} has parameters, so give --url`)
  const url = given ?? usual.path
  const table = new RouteTable(store.routes?.routing as Routing)
  table.update([store.catalog.templates.get(name) as Template])
  const match = table.find(method, url.replace(/^(?:https?:\/\/[^/]*)?\/?/, '/'))
  if (match === undefined) throw new UsageError(`${method} ${url} does not match the template's route, ${usual.method} ${usual.path}`)
  return { ...request, method, url, params: match.params }
}

async function readData (file: string | undefined, exactNumbers: boolean | undefined): Promise<object> {
  if (file === undefined) return {}
  if (/^\s*[{[]/.test(file)) throw new UsageError('--data takes a JSON file for "it". For the body of the request, use -d')
  assertExists(file, 'file')
  try {
    const data = parseJson(decodeDocument(await readFile(file), undefined, 'it'), Infinity, exactNumbers)
    if (isRecord(data)) return data
    throw new Error('its top level is not an object')
  } catch (error) {
    throw new Error(`the data in "${file}" cannot be read as JSON: ${messageOf(error)}`)
  }
}

async function print (response: Response, withHead: boolean): Promise<void> {
  const head = [`HTTP/1.1 ${response.status} ${STATUS_CODES[response.status] ?? ''}`]
  // The head shows what the template chose, and not how a server would frame it.
  response.headers.forEach((value, name) => name === 'content-length' || head.push(`${name}: ${value}`))
  if (withHead) process.stdout.write(`${head.join('\n')}\n\n`)
  const body = Buffer.from(await response.arrayBuffer())
  process.stdout.write(body)
  if (process.stdout.isTTY && body.at(-1) !== 0x0a) process.stdout.write('\n')
}

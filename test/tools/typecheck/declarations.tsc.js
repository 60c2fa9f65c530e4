// Compiles an app's handlers against what the `types` command prints.
import { execFile } from 'node:child_process'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { test } from 'tap'
import { createEnvironment } from '../../../dist/lib/render/helpers/index.js'
import { toConfig } from '../../../dist/lib/engine/options.js'
import { PROJECT, run } from '../cli/command.js'
import { write } from '../../store/loaders/helper.js'
import { COMPILERS, expecting, project, TYPESCRIPT } from './project.js'

const COMPILER_OPTIONS = { module: 'nodenext', target: 'es2023', strict: true, noEmit: true, skipLibCheck: true, types: ['node'] }
const PACKAGES = ['fastify', 'fastify-render-request', '@types/node']

const FILES = {
  'package.json': '{ "type": "module" }',
  'tsconfig.json': JSON.stringify({ compilerOptions: COMPILER_OPTIONS }),
  'src/model.ts': 'export interface Page { title: string, user: string, note?: string }',
  'samples/basket.json': '{ "items": [{ "sku": "a" }], "coupon": null }',
  'templates/page.html.eta': expecting("it: import('../src/model.js').Page", ''),
  'templates/basket.json.eta': expecting('it: ../samples/basket.json', '1'),
  'templates/mail.html.eta': expecting('it:\n    name: string', ''),
  'templates/mail.txt.eta': expecting("it: '{ width: number }'", ''),
  'templates/plain.txt.eta': ''
}

const HEAD = `import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Renderer } from 'fastify-render-request'
declare const app: FastifyInstance, request: FastifyRequest, reply: FastifyReply, renderer: Renderer, anyName: string
const page = { title: 'a', user: 'b' }
`

const RIGHT = [
  "reply.renderRequest('page', page).code(200)",
  "reply.renderRequest('page.html', { title: 'a' }, { layouts: [] })",
  "reply.renderRequest('plain')",
  "reply.renderRequest('plain', { any: 1 })",
  'reply.renderRequest(anyName, { any: 1 })',
  'reply.renderRequest(`pages/${anyName}`)', // eslint-disable-line no-template-curly-in-string
  "reply.renderRequest(anyName === '' ? 'page' : 'plain', page)",
  "const count: Promise<number> = request.renderRequest('page', page, { as: 'int' })",
  "const explicit: Promise<number> = request.renderRequest<'int'>('page', page, { as: 'int' })",
  "const text: Promise<string> = app.renderRequest('basket', { items: [], coupon: 'a' })",
  "const mail: Promise<{ html: string }> = app.renderFormats('mail', { name: 'a', width: 1 }, { required: ['html'] })",
  "renderer.respond('mail.html', { name: 'a' }, { request: { body: {} } })"
]

const CALLS = [
  'reply.renderRequest', 'request.renderRequest', 'request.renderFormats', 'app.renderRequest', 'app.renderFormats',
  'renderer.renderRequest', 'renderer.renderFormats', 'renderer.respond'
]
const WRONG = [
  ...CALLS.flatMap((call) => ["'pgae', page", "'page', { ...page, titel: 'a' }", "'page', { ...page, title: 1 }"].map((args) => `${call}(${args})`)),
  "request.renderRequest('page')",
  "request.renderRequest('page', { title: 'a' })",
  "app.renderRequest('basket', { items: [{ sku: 1 }], coupon: null })",
  "app.renderFormats('mail', { name: 'a' })",
  "reply.renderRequest('plain', 'text')"
]
const WRONG_ONCE_LOCALS_ARE_NAMED = ["reply.renderRequest('page')", "reply.renderRequest('page', { user: 'a' })"]
const LINES = [...RIGHT, ...WRONG, ...WRONG_ONCE_LOCALS_ARE_NAMED]

async function tscOutput (typescript, cwd) {
  const compiling = promisify(execFile)(process.execPath, [join(typescript, 'bin/tsc'), '--pretty', 'false'], { cwd })
  return (await compiling.catch((error) => error)).stdout
}

/** The lines of the handlers that tsc refuses. An error anywhere else is given as it is. */
async function refused (typescript, cwd) {
  const firstLine = HEAD.split('\n').length
  const errors = (await tscOutput(typescript, cwd)).match(/^\S.*/gm) ?? []
  return [...new Set(errors.map((error) => LINES[/^src\/app\.[cm]ts\((\d+)/.exec(error)?.[1] - firstLine] ?? error))]
}

async function declare (cwd, ...flags) {
  write(cwd, { 'templates.d.ts': (await run(cwd, ['types', ...flags])).stdout })
}

for (const [version, typescript] of COMPILERS) {
  const options = { skip: typescript === undefined && 'TYPESCRIPT_7 is not set' }

  test(`TypeScript ${version} refuses a wrong name or wrong data, and demands no field of locals`, options, async (t) => {
    const handlers = HEAD + LINES.join('\n')
    const cwd = project(t, { ...FILES, 'src/app.mts': handlers }, typescript, PACKAGES)
    t.strictSame(await refused(typescript, cwd), ["reply.renderRequest('plain', 'text')"], 'without the file, any name passes')

    await declare(cwd)
    t.strictSame(await refused(typescript, cwd), WRONG)

    await declare(cwd, '--locals', 'user')
    write(cwd, { 'src/app.mts': '', 'src/app.cts': handlers })
    t.strictSame(await refused(typescript, cwd), [...WRONG, ...WRONG_ONCE_LOCALS_ARE_NAMED], 'with --locals, and in CommonJS')
  })
}

test('an editor completes the names and the fields', async (t) => {
  const source = `${HEAD}reply.renderRequest(''); renderer.respond('page', {  })`
  const cwd = project(t, { ...FILES, 'src/app.ts': source }, TYPESCRIPT, PACKAGES)
  await declare(cwd)

  const ts = createRequire(import.meta.url)('typescript')
  const app = join(cwd, 'src/app.ts')
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => ts.convertCompilerOptionsFromJson(COMPILER_OPTIONS, cwd).options,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [app, join(cwd, 'templates.d.ts')],
    getScriptVersion: () => '1',
    getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(ts.sys.readFile(path) ?? '')
  })
  function offered (mark) {
    const { entries } = service.getCompletionsAtPosition(app, source.lastIndexOf(mark) + 1, {})
    return entries.map(({ name }) => name).sort()
  }
  t.strictSame(offered("''"), ['basket', 'basket.json', 'mail', 'mail.html', 'mail.txt', 'page', 'page.html', 'plain', 'plain.txt'])
  t.strictSame(offered('  })'), ['note', 'title', 'user'])
})

test('each built-in helper has a type, and only those that can give anything give unknown', async (t) => {
  const helpers = [...createEnvironment(toConfig({})).builtIns.keys()].sort()
  const scope = JSON.stringify(join(PROJECT, 'dist/lib/tools/typecheck/scope-types.js'))
  const lines = helpers.map((name) => `isKnown<ReturnType<import(${scope}).Scope<unknown>['${name}']>>(true)`)
  const source = `${lines.join('\n')}\ndeclare function isKnown<Type> (verdict: unknown extends Type ? false : true): void`
  const cwd = project(t, { 'tsconfig.json': FILES['tsconfig.json'], 'helpers.ts': source }, TYPESCRIPT, ['@types/node'])

  const errors = [...(await tscOutput(TYPESCRIPT, cwd)).matchAll(/^helpers\.ts\((\d+).*error (TS\d+)/gm)]
  const open = ['cookie', 'defaultTo', 'form', 'header', 'parseJson', 'query', 'required', 'safeField', 'tern', 'xpath']
  t.strictSame(errors.map(([, line, code]) => `${helpers[line - 1]} ${code}`), open.map((name) => `${name} TS2345`))
})

// A type in `expects` means what it means to the project's own tsc.
/* eslint-disable no-template-curly-in-string */
import { chmodSync, readdirSync } from 'node:fs'
import { test } from 'tap'
import { check, COMPILERS, expecting, project } from './project.js'

const NODE_NEXT = { module: 'nodenext', skipLibCheck: true }
const NAMED = 'export interface Named { name: string }'
const SLIP = 'it has no field "nmae". Did you mean "name"?'

function tsconfig (compilerOptions, rest = {}) {
  return JSON.stringify({ compilerOptions, ...rest })
}

function typesPackage (name, manifest, source = NAMED) {
  return { [`node_modules/${name}/package.json`]: JSON.stringify(manifest), [`node_modules/${name}/main.d.ts`]: source }
}

/** Asserts that each type has a `name`: reading it passes, and a slip is found. */
async function assertNamed (t, typescript, types, files, packages) {
  const templates = Object.entries(types).map(([title, type]) => {
    return [`templates/${title}.txt`, expecting(`it: ${type}`, '<%= it.name %><%= it.nmae %>')]
  })
  const cwd = project(t, { ...files, ...Object.fromEntries(templates) }, typescript, packages)
  const before = readdirSync(cwd)
  const { lines } = await check(cwd)
  t.strictSame(lines, Object.keys(types).map((title) => `${title}.txt:5: ${SLIP}`).sort())
  t.strictSame(readdirSync(cwd), before, 'no file is left')
}

const DECLARED = {
  'package.json': '{ "type": "module" }',
  'src/ambient.d.ts': "interface Ambient { name: string }\ndeclare module 'virtual' { interface Named { name: string } }",
  'src/model.ts': 'export interface Open { id: 1 }\nexport type Indirect = Ambient',
  'src/augment.ts': `export {}
    declare module './model.js' { interface Open { name: string } }
    declare global { interface Global { name: string } }`
}
const DECLARED_TYPES = {
  ambient: 'Ambient',
  augmented: "import('../src/model.js').Open",
  global: 'Global',
  indirect: "import('../src/model.js').Indirect",
  virtual: "import('virtual').Named"
}

for (const [version, typescript] of COMPILERS) {
  const options = { skip: typescript === undefined && 'TYPESCRIPT_7 is not set' }

  test(`TypeScript ${version} sees ambient declarations, augmentations, the project's types and the DOM`, options, async (t) => {
    const types = { ...DECLARED_TYPES, dom: 'File', listed: 'Listed', plugin: "import('host').Host" }
    await assertNamed(t, typescript, types, {
      ...DECLARED,
      ...typesPackage('@types/listed', { types: 'main.d.ts' }, 'interface Listed { name: string }'),
      ...typesPackage('host', { types: 'main.d.ts' }, 'export interface Host { id: 1 }'),
      ...typesPackage('plugin', { types: 'main.d.ts' }, "import 'host'\ndeclare module 'host' { interface Host { name: string } }"),
      'tsconfig.json': tsconfig({ ...NODE_NEXT, types: ['listed'] }),
      'src/app.ts': "import 'plugin'\nimport 'not-installed'\nexport const wrong: Missing = 1"
    })
  })

  test(`TypeScript ${version} looks past syntax errors in other files, and a missing package in types`, options, async (t) => {
    await assertNamed(t, typescript, DECLARED_TYPES, {
      ...DECLARED,
      'tsconfig.json': tsconfig({ ...NODE_NEXT, types: ['not-installed'] }),
      'src/app.ts': "import './half-typed.js'",
      'src/half-typed.ts': 'export const a = ('
    })
  })

  test(`TypeScript ${version} notes a name that does not resolve, where the template depends on it`, options, async (t) => {
    const reading = (name, body) => expecting(`it: import('../src/model.js').${name}`, body)
    const { code, lines } = await check(project(t, {
      'src/model.d.ts': `import type { Gone } from 'not-installed'
        export type Whole = Missing
        export interface Order {
          id: string, open: any, next: Order, total?: Missing | null, lines: Array<{ price: Gone }>, byName: Record<string, Gone>
        }`,
      'templates/deep.txt': reading('Order', '<%= it.next.lines.map(({ price }) => price.any) + Object.values(it.byName) %>'),
      'templates/field.txt': reading('Order', "<%~ include('partial') %>"),
      'templates/partial.txt': '<%= it.total.any %>',
      'templates/unread.txt': reading('Order', "<%= it.next.id + it.open['*/'].any + it.open['\"@a }'] %>"),
      'templates/whole.txt': reading('Whole', '<%= it.any %>')
    }, typescript))

    t.equal(code, 0)
    t.match(lines, [
      /^deep\.txt:3: the field "byName" of .* does not resolve/,
      /^deep\.txt:3: the field "price" of .* does not resolve/,
      /^field\.txt:3: the field "total" of .* does not resolve/,
      /^whole\.txt:3: the type .* is not checked, since a name in its declaration does not resolve/
    ])
    t.equal(lines.length, 4)
  })

  test(`TypeScript ${version} notes a name that does not resolve in a result, or in a container`, options, async (t) => {
    const reads = {
      later: 'it.later().then((plan) => plan.zz)',
      made: 'it.made(1).plan.zz',
      map: "it.map.get('a')?.zz",
      promise: '(await it.promise).zz',
      result: 'it.result().zz',
      set: '[...it.set.values()][0].zz',
      sound: "it.sound.get('a')?.().trim().split('').at(0) + it.open().zz + it.loose.get('a').zz + it.node.closest('a').id"
    }
    const templates = Object.entries(reads).map(([name, read]) => {
      return [`templates/${name}.txt`, expecting("it: import('../model.js').Model", `<%= ${read} %>`)]
    })
    const { lines } = await check(project(t, {
      'model.d.ts': `export interface Model {
        later (): Promise<Plan>, made (id: number): { plan: Plan }, map: Map<string, Plan>, promise: Promise<Plan>
        result: () => Plan, set: ReadonlySet<Plan>
        sound: Map<string, () => string>, open: () => any, loose: Map<any, any>, node: HTMLElement
      }`,
      ...Object.fromEntries(templates)
    }, typescript))

    const noted = lines.map((line) => line.replace(/:3: the field (".*?") of .* does not resolve.*/, ' $1'))
    t.strictSame(noted, [
      'later.txt "later"', 'made.txt "plan"', 'map.txt "map"', 'promise.txt "promise"', 'result.txt "result"', 'set.txt "set"'
    ])
  })

  test(`TypeScript ${version} follows the references of a solution`, options, async (t) => {
    const solution = (paths, compilerOptions) => {
      return tsconfig(compilerOptions, { files: [], references: paths.map((path) => ({ path })) })
    }
    const paths = { '@/*': ['./src/*'] }
    const types = { ...DECLARED_TYPES, alias: "import('@/model.js').Indirect", tool: 'Tool' }
    const files = {
      ...DECLARED,
      'tools/tsconfig.json': solution(['..', './tsconfig.node.json']),
      'tools/tsconfig.node.json': tsconfig(NODE_NEXT),
      'tools/tool.d.ts': 'interface Tool { name: string }'
    }
    for (const [ofSolution, ofApp] of [[{}, { paths }], [{ paths }, {}]]) {
      await assertNamed(t, typescript, types, {
        ...files,
        'tsconfig.json': solution(['./tools', './gone', './tsconfig.app.json'], ofSolution),
        'tsconfig.app.json': tsconfig({ ...NODE_NEXT, composite: true, ...ofApp }, { include: ['src'] })
      })
    }
  })

  test(`TypeScript ${version} lets a template use Node's globals, whatever the project's lib`, options, async (t) => {
    const body = `<%= it.tags.toSorted() %><%= [...new URLSearchParams('').keys()] %>
      <% setTimeout(() => {}).unref() %><%= performance.nodeTiming %><%= process.evn %>`
    const { lines } = await check(project(t, {
      'tsconfig.json': tsconfig({ ...NODE_NEXT, lib: ['ES2020', 'DOM'], types: [] }),
      'src/app.ts': '',
      'templates/a.txt': expecting("it: '{ tags: string[] }'", body)
    }, typescript, ['@types/node']))
    t.strictSame(lines, ['a.txt:6: process has no field "evn". Did you mean "env"?'])
  })

  test(`TypeScript ${version} resolves the project's paths, imports and conditions`, options, async (t) => {
    const types = {
      conditional: "import('conditional').Named",
      'config-dir': "import('@/model.js').Named",
      declarations: "import('#declared/model').Named",
      extensionless: "import('../src/model').Named",
      'node-only': "import('node-only').Named",
      'root-file': "import('#types').Named",
      unbuilt: "import('#src/model.js').Named",
      'unbuilt-indirect': "import('../src/indirect.js').Named"
    }
    const imports = { '#src/*': './dist/*', '#declared/*': './declared/*.d.ts', '#types': './types.d.ts' }
    const output = { rootDir: 'src', outDir: 'dist', declaration: true, declarationDir: 'declared' }
    await assertNamed(t, typescript, types, {
      ...typesPackage('node-only', { exports: { node: './main.js' } }),
      ...typesPackage('conditional', { exports: { own: './main.js' } }),
      'package.json': JSON.stringify({ type: 'module', imports }),
      'config/base.json': tsconfig({ ...NODE_NEXT, paths: { '@/*': ['${configDir}/src/*'] }, customConditions: ['own'] }),
      'tsconfig.json': tsconfig(output, { extends: './config/base.json', include: ['src'] }),
      'types.d.ts': NAMED,
      'src/model.ts': NAMED,
      'src/indirect.ts': "export type { Named } from '#src/model.js'"
    })
  })

  test(`TypeScript ${version} resolves a package that only CommonJS can import`, options, async (t) => {
    await assertNamed(t, typescript, { required: "import('required').Named" }, {
      ...typesPackage('required', { exports: { require: './main.js' } }),
      'package.json': '{}',
      'tsconfig.json': tsconfig(NODE_NEXT)
    })
  })

  const asUser = { skip: options.skip || (!process.getuid?.() && 'chmod does not bind this user') }
  test(`TypeScript ${version} checks a read-only project`, asUser, async (t) => {
    const type = "import('@/model.js').Open & import('#types').Root & import('node-only').Named"
    const cwd = project(t, {
      ...DECLARED,
      ...typesPackage('node-only', { exports: { node: './main.js' } }),
      'package.json': '{ "type": "module", "imports": { "#types": "./types.d.ts" } }',
      'tsconfig.json': tsconfig({ ...NODE_NEXT, paths: { '@/*': ['${configDir}/src/*'] } }),
      'types.d.ts': 'export interface Root { root: Ambient }',
      'templates/a.txt': expecting(`it: ${type}`, '<%= it.id + it.root.name + it.name + it.nmae %>')
    }, typescript)
    chmodSync(cwd, 0o555)
    const { lines } = await check(cwd).finally(() => chmodSync(cwd, 0o755))
    t.strictSame(lines, [`a.txt:5: ${SLIP}`])
  })

  test(`TypeScript ${version} has the DOM and the node condition with no tsconfig.json`, options, async (t) => {
    const types = { dom: 'File', 'node-only': "import('node-only').Named" }
    await assertNamed(t, typescript, types, typesPackage('node-only', { exports: { node: './main.js' } }))
  })
}

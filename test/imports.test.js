import { readdirSync, readFileSync } from 'node:fs'
import { basename, dirname, join, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { test } from 'tap'

const project = fileURLToPath(new URL('..', import.meta.url))

// From the top down.
const LAYERS = ['tools', 'fastify', 'engine', 'render', 'store', 'template', 'message', 'data', 'base']

const files = ['lib', 'types'].flatMap((folder) => readdirSync(join(project, folder), { recursive: true }).map((file) => join(folder, file)))
const specifiers = new Map(files.filter((file) => /\.c?ts$/.test(file)).map((file) => {
  return [file, [...readFileSync(join(project, file), 'utf8').matchAll(/(?:from |import |import\(|require\()'([^']+)'/g)].map(([, specifier]) => specifier)]
}))
const imports = new Map([...specifiers].map(([file, all]) => {
  return [file, all.filter((path) => path.startsWith('.')).map((path) => join(dirname(file), path.replace(/js$/, 'ts')))]
}))
const sources = [...imports.keys()].filter((file) => file.startsWith('lib'))

/** An entry is above every layer, at -1. */
function layerOf (file) {
  return LAYERS.indexOf(file.split(sep)[1])
}

function reachesFastify (file) {
  const reached = new Set([file])
  for (const next of reached) imports.get(next).forEach((imported) => reached.add(imported))
  return [...reached].some((next) => specifiers.get(next).some((name) => /^(?:fastify(?:-plugin)?$|@fastify\/(?!error))/.test(name)))
}

test('only the entries lie outside the layers', async (t) => {
  t.strictSame([...new Set(sources.filter((file) => layerOf(file) === -1).map((file) => basename(file).split('.')[0]))].sort(), ['core', 'index', 'mock', 'redis'])
})

test('no import runs upward', async (t) => {
  const upward = sources.flatMap((file) => {
    return imports.get(file).filter((target) => target.startsWith('lib') && layerOf(target) < layerOf(file)).map((target) => `${file} -> ${target}`)
  })
  t.strictSame(upward, [])
})

test('nothing below lib/fastify reaches Fastify, not even its types', async (t) => {
  t.ok(reachesFastify(join('lib', 'index.ts')))
  t.strictSame(sources.filter((file) => layerOf(file) > LAYERS.indexOf('fastify') || /^lib.(?:core|redis)/.test(file)).filter(reachesFastify), [])
})

test('no import forms a cycle, not even one of types', async (t) => {
  t.ok(imports.get(join('lib', 'index.ts')).length > 0)

  const cleared = new Set()
  const cycles = []
  function visit (file, chain) {
    if (chain.includes(file)) return cycles.push([...chain.slice(chain.indexOf(file)), file].join(' -> '))
    if (!cleared.has(file)) for (const next of imports.get(file)) visit(next, [...chain, file])
    cleared.add(file)
  }
  for (const file of imports.keys()) visit(file, [])
  t.strictSame(cycles, [])
})

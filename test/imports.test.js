import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { test } from 'tap'

const project = fileURLToPath(new URL('..', import.meta.url))

test('no import forms a cycle, not even one of types', async (t) => {
  const files = ['lib', 'types'].flatMap((folder) => readdirSync(join(project, folder), { recursive: true }).map((file) => join(folder, file)))
  const imports = new Map(files.filter((file) => file.endsWith('.ts')).map((file) => {
    const specifiers = [...readFileSync(join(project, file), 'utf8').matchAll(/(?:from|import) '(\.[^']*)\.js'/g)]
    return [file, specifiers.map(([, path]) => join(dirname(file), `${path}.ts`))]
  }))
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

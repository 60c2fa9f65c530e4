// Writes the declaration file that tells tsc the names of the templates, and the data that each takes.
import { isAbsolute, relative, sep } from 'node:path'
import { stemOf } from '../../base/template-names.js'
import type { Template } from '../../template/template.js'
import type { Folder } from './folder.js'
import { typeText, withImportsMoved } from './type-text.js'

/** `locals` are the fields that the option of that name gives, if they are known. */
export function declarationsOf (folder: Folder, locals: readonly string[] | undefined): string {
  const typesByName = new Map<string, Set<string>>()
  for (const template of folder.view.templates) {
    const type = dataTypeOf(folder, template)
    // A name without its format may render each of the formats.
    for (const name of [template.name, stemOf(template.name)]) {
      const types = typesByName.get(name) ?? new Set()
      typesByName.set(name, type === undefined ? types : types.add(type))
    }
  }

  const members = [...typesByName.keys()].sort().map((name) => {
    const types = [...typesByName.get(name) ?? []]
    const type = types.length > 1 ? types.map((each) => `(${each})`).join(' & ') : types[0] ?? 'object'
    return `      ${JSON.stringify(name)}: ${type}`
  })
  const localNames = locals?.map((name) => JSON.stringify(name)).join(' | ')
  return [
    '// Written by "fastify-render-request types". Run it again when a template is added, or its "expects" changes.',
    'export {}',
    '',
    'declare global {',
    '  namespace FastifyRenderRequest {',
    '    interface Templates {',
    ...members,
    '    }',
    ...localNames === undefined ? [] : [`    interface Settings { locals: ${localNames || 'never'} }`],
    '  }',
    '}'
  ].join('\n')
}

function dataTypeOf (folder: Folder, template: Template): string | undefined {
  const { it } = folder.expectsOf(template)
  return it && typeText(template, it, {
    samples: folder.samples,
    sampleMembers: [],
    refer: (_, { text }) => withImportsMoved(template, text.trim(), fromWorkingFolder)
  })
}

function fromWorkingFolder (path: string): string {
  const specifier = relative('.', path)
  // On Windows, a path on another drive stays absolute.
  return isAbsolute(specifier) || specifier.startsWith(`..${sep}`) ? specifier : `./${specifier}`
}

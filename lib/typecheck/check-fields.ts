// Checks the templates that expect `json` or `it`, in one run of tsc.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Template } from '../compiler/template.js'
import { folderOf, type Written } from './expects.js'
import type { Folder } from './folder.js'
import { Modules, typeSource, type TypeModule } from './modules.js'
import type { Report } from './report.js'
import { Scratch } from './scratch.js'
import { findTsc, runTsc, type Diagnostic } from './tsc.js'
import { CONTROL_PROBE, readVerdicts } from './verdicts.js'

export async function checkFields (folder: Folder): Promise<Report[]> {
  const templates = folder.view.templates.filter((template) => folder.isTyped(template))
  if (templates.length === 0) return []

  const project = folderOf(templates[0])
  const tsc = findTsc(project)
  const scratch = new Scratch()
  try {
    const modules = new Modules(folder, scratch)
    for (const template of templates) modules.add(template)

    const reports: Report[] = []
    let types = modules.types
    for (;;) {
      const { diagnostics, output } = await runTsc(tsc, scratch, project, modules.files)
      const broken = types.filter(({ path }) => diagnostics.some(({ file }) => file === path))
      reports.push(...broken.flatMap((module) => brokenTypeReports(module, diagnostics)))

      const verdicts = readVerdicts(diagnostics)
      if (verdicts.has(CONTROL_PROBE)) return [...reports, ...modules.sites.reports(verdicts)]
      if (broken.length === 0) throw new Error(`tsc could not check "expects": ${output.slice(0, 2000).trim()}`)

      // After a syntax error, tsc looks at no types. It runs again without those that have one.
      for (const { path } of broken) scratch.write(path, typeSource('unknown'))
      types = types.filter((module) => !broken.includes(module))
    }
  } finally {
    scratch.remove()
  }
}

function brokenTypeReports ({ path, uses }: TypeModule, diagnostics: readonly Diagnostic[]): Report[] {
  const first = diagnostics.find(({ file }) => file === path) as Diagnostic
  return uses.map(({ template, type }) => {
    const reason = namesFile(template, type) ? 'The path of a sample begins with ./ or ../' : first.message
    const message = `the type "${type.text}" does not resolve. ${reason}`
    return { template, line: type.line, severity: 'error', message }
  })
}

function namesFile (template: Template, { text }: Written): boolean {
  return text.endsWith('.json') || (text !== '' && existsSync(resolve(folderOf(template), text)))
}

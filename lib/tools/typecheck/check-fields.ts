// Checks the templates that expect `json` or `it`. One run of tsc is for all of them.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Finding } from '../../template/findings/finding.js'
import type { Template } from '../../template/template.js'
import { folderOf, type Written } from './expects.js'
import type { Folder } from './folder.js'
import { Modules, type TypeModule } from './modules.js'
import { Project, type Resolution } from './project.js'
import { Scratch } from './scratch.js'
import type { Diagnostic } from './tsc.js'
import { CONTROL_PROBE, readVerdicts, type Verdict } from './verdicts.js'

interface Outcome {
  /** The types that do not resolve. */
  unresolved: Finding[]
  modules: Modules
  diagnostics: Diagnostic[]
  verdicts: Map<number, Verdict>
}

type AddTemplate = (modules: Modules, template: Template) => void

/** It says nothing about a type, since nothing is emitted. */
const OUTSIDE_ROOT_DIR = 6059
const WAY_OUT = 'Run tsc --noEmit --skipLibCheck false to see which'

export async function checkFields (folder: Folder): Promise<Finding[]> {
  const outcome = await probe(folder, (modules, template) => {
    modules.add(template)
    modules.addNullReads(template)
  })
  if (outcome === undefined) return []
  const { modules, unresolved, verdicts, diagnostics } = outcome
  return [...unresolved, ...modules.sites.findings(verdicts), ...modules.nullFindings(diagnostics)]
}

/** For the editor. It gives the fields of the value from which a template reads `field`, a name that no type has. */
export async function fieldsBeside (field: string, folder: Folder): Promise<string[]> {
  const outcome = await probe(folder, (modules, template) => modules.add(template, false))
  return outcome?.modules.sites.fieldsBeside(field, outcome.verdicts) ?? []
}

async function probe (folder: Folder, add: AddTemplate): Promise<Outcome | undefined> {
  const templates = folder.templates.filter((template) => folder.isTyped(template))
  if (templates.length === 0) return undefined

  const scratch = new Scratch()
  try {
    const project = new Project(folderOf(templates[0]), scratch, folder.runTsc)
    await project.readSettings()

    const checkWith = async (resolution: Resolution): Promise<Outcome> => {
      const modules = new Modules(folder, scratch)
      for (const template of templates) add(modules, template)
      return await checkModules(modules, project, resolution)
    }
    const outcome = await checkWith('lenient')
    if (outcome.unresolved.length === 0 || !project.hasOwnResolution) return outcome
    // Under some settings, such as `classic`, tsc cannot read the generated code.
    const own = await checkWith('own').catch(() => outcome)
    return own.unresolved.length < outcome.unresolved.length ? own : outcome
  } finally {
    scratch.remove()
  }
}

async function checkModules (modules: Modules, project: Project, resolution: Resolution): Promise<Outcome> {
  const unresolved: Finding[] = []
  let types = modules.types
  for (;;) {
    const result = await project.check(modules.files, resolution)
    const diagnostics = result.diagnostics.filter(({ code }) => code !== OUTSIDE_ROOT_DIR)
    const broken = types.filter(({ path }) => diagnostics.some(({ file }) => file === path))
    unresolved.push(...broken.flatMap((module) => brokenTypeFindings(module, diagnostics)))
    types = types.filter((module) => !broken.includes(module))

    const verdicts = readVerdicts(diagnostics)
    if (verdicts.has(CONTROL_PROBE)) {
      unresolved.push(...types.flatMap((module) => uncheckedPartFindings(module, verdicts)))
      return { unresolved, modules, diagnostics, verdicts }
    }
    if (broken.length === 0 && !project.leaveOutFaults(diagnostics)) {
      const output = result.stdout + result.stderr
      throw new Error(`tsc could not check "expects": ${output.slice(0, 2000).trim()}`)
    }

    // After a syntax error, tsc looks at no types. It runs again without those that have one.
    for (const module of broken) modules.forget(module)
  }
}

function brokenTypeFindings ({ path, uses }: TypeModule, diagnostics: readonly Diagnostic[]): Finding[] {
  const first = diagnostics.find(({ file }) => file === path) as Diagnostic
  return uses.map(({ template, type }) => {
    const reason = namesFile(template, type) ? 'The path of a sample begins with ./ or ../' : first.message
    const message = `the type "${type.text}" does not resolve. ${reason}`
    return { template, range: type.range, severity: 'error', message }
  })
}

/** The fault is in another file, and the template may be right. So these are notes. */
function uncheckedPartFindings ({ uses }: TypeModule, verdicts: ReadonlyMap<number, Verdict>): Finding[] {
  return uses.flatMap(({ template, type, probe }) => {
    return (verdicts.get(probe)?.names ?? []).map((field): Finding => {
      const part = field === '' ? `the type "${type.text}"` : `the field "${field}" of "${type.text}"`
      const message = `${part} is not checked, since a name in its declaration does not resolve. ${WAY_OUT}`
      return { template, range: type.range, severity: 'note', rule: 'expected-field', message }
    })
  })
}

function namesFile (template: Template, { text }: Written): boolean {
  return text.endsWith('.json') || (text !== '' && existsSync(resolve(folderOf(template), text)))
}

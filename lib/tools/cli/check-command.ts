import { statSync } from 'node:fs'
import { resolve } from 'node:path'
import type { PluginOptions } from '../../../types/index.js'
import type { LoadedEngine } from '../../engine/engine.js'
import { notesFromEta } from '../../template/findings/from-eta.js'
import { unknownName } from '../../template/findings/rules/unknown-name.js'
import {
  assertExists, folderOptions, importConfig, strictnessOf, UsageError, type Command, type Flags
} from './command.js'
import { i18nOf, loaderFor, nameIn, nearestConfig, rootsOf } from './locate-file.js'
import { openEngineOnce } from './open-engine.js'
import { count, paint, printProblems, problemAt, problemsOf, type Problem } from './problems.js'

/** One folder to load. */
interface Target {
  options: PluginOptions
  /** The files to report on, by their templates' names. With none, it is all of them. */
  files?: Map<string, string>
}

interface Result {
  problems: Problem[]
  templates: number
}

const HELPERS_NOTE: Problem = {
  severity: 'note',
  message: "If an unknown name is one of your app's helpers, add --config with a module that exports the app's options"
}

export const checkCommand: Command = {
  usage: 'check [DIR]',
  purpose: 'Compile a folder (./templates by default), or single files, and print every error and finding.',
  help: `  --json              Print a JSON list, for tools.
  --fail-on note      Fail for any finding, also for a note.
  --from-eta          Also list the tags whose output can differ from stock Eta's.`,
  flags: { json: { type: 'boolean' }, 'fail-on': { type: 'string' }, 'from-eta': { type: 'boolean' } },
  takesSeveral: true,

  async run (first, flags, others) {
    const failOn = flags['fail-on']
    if (failOn !== undefined && failOn !== 'note') {
      throw new UsageError('--fail-on takes "note". To fail for errors and warnings, use --strict-all')
    }
    const targets = await targetsOf(first, others, flags)
    const results: Result[] = []
    for (const target of targets) results.push(await check(target, flags['from-eta'] === true))
    const problems = results.flatMap((result) => result.problems)

    if (flags.json === true) {
      console.log(JSON.stringify(problems, undefined, 2))
    } else {
      printProblems(process.stdout, problems)
      console.log(summarize(problems, results.reduce((sum, { templates }) => sum + templates, 0)))
    }
    const mayLackHelpers = flags.config === undefined && targets.some(({ options }) => options.helpers === undefined)
    const hasUnknownName = problems.some(({ rule }) => rule === unknownName.name)
    if (mayLackHelpers && hasUnknownName) printProblems(process.stderr, [HELPERS_NOTE])
    const fails = failOn === 'note' ? problems.length > 0 : problems.some(isError)
    return fails ? 1 : 0
  }
}

async function targetsOf (first: string | undefined, others: string[], flags: Flags): Promise<Target[]> {
  const isFile = first !== undefined && statSync(first, { throwIfNoEntry: false })?.isFile() === true
  if (isFile) return await targetsOfFiles([first, ...others], flags)
  if (others.length > 0) throw new UsageError(`"${others[0]}" is one argument too many. Give one folder, or only files`)
  return [{ options: await folderOptions(first, flags) }]
}

/** A file is checked among the others of its folder, which it may include. */
async function targetsOfFiles (given: string[], flags: Flags): Promise<Target[]> {
  const targets = new Map<string, Required<Target>>()
  for (const path of given) {
    assertExists(path, 'file')
    const file = resolve(path)
    const config = flags.config === undefined ? nearestConfig(file) : resolve(flags.config as string)
    const { options } = config === undefined ? { options: {} } : await importConfig(config)
    const roots = rootsOf(file, config, options)

    const key = JSON.stringify([config, roots])
    const target = targets.get(key) ?? { options: optionsAt(roots, config, options, flags), files: new Map() }
    target.files.set(nameIn(roots, file), path)
    targets.set(key, target)
  }
  return [...targets.values()]
}

function optionsAt (roots: string[], config: string | undefined, options: PluginOptions, flags: Flags): PluginOptions {
  return {
    ...options,
    root: undefined,
    loader: [loaderFor(roots), options.loader ?? []].flat(),
    i18n: config === undefined ? undefined : i18nOf(config, options),
    strict: strictnessOf(flags, options)
  }
}

async function check ({ options, files }: Target, fromEta: boolean): Promise<Result> {
  const defaults: PluginOptions = fromEta ? { routes: false, defaultFormat: 'html' } : { routes: true }
  const { engine, faults, logged } = await openEngineOnce({ ...defaults, ...options })
  engine.warnOfMissingLayouts()
  engine.close()

  const unexpected = await problemsOfExpects(engine, files)
  const differences = fromEta ? problemsFromEta(engine) : []
  const problems = [...logged, ...faults.flatMap(problemsOf), ...unexpected, ...differences]
  const { templates } = engine.store.catalog
  for (const problem of problems) problem.path ??= templates.get(problem.template ?? '')?.path
  problems.sort(byPlace)

  // A template that does not compile is not in the catalog.
  const names = new Set([...templates.keys(), ...problems.flatMap(({ template }) => template ?? [])])
  if (files === undefined) return { problems, templates: names.size }
  for (const [name, path] of files) {
    if (!names.has(name)) throw new UsageError(`"${path}" is not a template. Its name should end in .eta`)
  }
  const ofFiles = problems.filter(({ template }) => template === undefined || files.has(template))
  return { problems: ofFiles, templates: files.size }
}

async function problemsOfExpects ({ store, config }: LoadedEngine, files: Target['files']): Promise<Problem[]> {
  const isUsed = [...store.catalog.templates.values()].some(({ meta }) => meta.expects !== undefined)
  if (!isUsed) return []

  const { checkExpects, folderOfStore, TypeScriptMissing } = await import('../typecheck/index.js')
  const findings = await checkExpects(folderOfStore(store, config, files?.keys())).catch((error: unknown) => {
    throw error instanceof TypeScriptMissing ? new UsageError(error.message) : error
  })
  return findings.map(problemAt)
}

function problemsFromEta ({ store }: LoadedEngine): Problem[] {
  const view = store.preview()
  return view.templates.flatMap((template) => notesFromEta(store.cache.analyze(template), view)).map(problemAt)
}

function byPlace (a: Problem, b: Problem): number {
  return (a.template ?? '').localeCompare(b.template ?? '') || (a.line ?? 0) - (b.line ?? 0)
}

function isError ({ severity }: Problem): boolean {
  return severity === 'error'
}

function summarize (problems: readonly Problem[], templates: number): string {
  const counts = ['error', 'warning', 'note'].flatMap((noun) => {
    const { length } = problems.filter(({ severity }) => severity === noun)
    return length === 0 ? [] : count(length, noun)
  })
  const outcome = counts.length === 0
    ? paint(process.stdout, 'green', 'no problems')
    : paint(process.stdout, problems.some(isError) ? 'red' : 'yellow', counts.join(', '))
  return `Checked ${count(templates, 'template')}: ${outcome}.`
}

import type { PluginOptions } from '../../../types/index.js'
import type { LoadedEngine } from '../../engine/engine.js'
import { notesFromEta } from '../../template/findings/from-eta.js'
import { unknownName } from '../../template/findings/rules/unknown-name.js'
import { folderOptions, UsageError, type Command } from './command.js'
import { openEngineOnce } from './open-engine.js'
import { count, paint, printProblems, problemAt, problemsOf, type Problem } from './problems.js'

const HELPERS_NOTE: Problem = {
  severity: 'note',
  message: "If an unknown name is one of your app's helpers, add --config with a module that exports the app's options"
}

export const checkCommand: Command = {
  usage: 'check [DIR]',
  purpose: 'Compile a folder (./templates by default), and print every error and finding.',
  help: `  --json              Print a JSON list, for tools.
  --fail-on note      Fail for any finding, also for a note.
  --from-eta          Also list the tags whose output can differ from stock Eta's.`,
  flags: { json: { type: 'boolean' }, 'fail-on': { type: 'string' }, 'from-eta': { type: 'boolean' } },

  async run (folder, flags) {
    const failOn = flags['fail-on']
    if (failOn !== undefined && failOn !== 'note') {
      throw new UsageError('--fail-on takes "note". To fail for errors and warnings, use --strict-all')
    }
    const fromEta = flags['from-eta'] === true
    const defaults: PluginOptions = fromEta ? { routes: false, defaultFormat: 'html' } : { routes: true }
    const options = await folderOptions(folder, flags)
    const { engine, faults, logged } = await openEngineOnce({ ...defaults, ...options })
    engine.warnOfMissingLayouts()
    engine.close()

    const unexpected = await problemsOfExpects(engine)
    const differences = fromEta ? problemsFromEta(engine) : []
    const problems = [...logged, ...faults.flatMap(problemsOf), ...unexpected, ...differences]
    const { templates } = engine.store.catalog
    for (const problem of problems) problem.path ??= templates.get(problem.template ?? '')?.path
    problems.sort(byPlace)

    if (flags.json === true) {
      console.log(JSON.stringify(problems, undefined, 2))
    } else {
      // A template that does not compile is not in the catalog.
      const names = new Set([...templates.keys(), ...problems.flatMap(({ template }) => template ?? [])])
      printProblems(process.stdout, problems)
      console.log(summarize(problems, names.size))
    }
    const mayLackHelpers = flags.config === undefined && options.helpers === undefined
    const hasUnknownName = problems.some(({ rule }) => rule === unknownName.name)
    if (mayLackHelpers && hasUnknownName) printProblems(process.stderr, [HELPERS_NOTE])
    const fails = failOn === 'note' ? problems.length > 0 : faults.length > 0 || unexpected.some(isError)
    return fails ? 1 : 0
  }
}

async function problemsOfExpects ({ store, config }: LoadedEngine): Promise<Problem[]> {
  const isUsed = [...store.catalog.templates.values()].some(({ meta }) => meta.expects !== undefined)
  if (!isUsed) return []

  const { checkExpects, TypeScriptMissing } = await import('../typecheck/index.js')
  const findings = await checkExpects(store, config).catch((error: unknown) => {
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

import { excerptOf } from '../compiler/faults.js'
import { openEngine } from '../engine/engine.js'
import { resolveOptions } from '../fastify/options.js'
import { folderOptions, type Command } from './command.js'
import { count, paint, printProblems, problemLogger, problemsOf, type Problem } from './problems.js'

export const checkCommand: Command = {
  usage: 'check [DIR]',
  purpose: 'Compile a folder (./templates by default), and print every error and finding.',
  help: `  --json              Print a JSON list, for tools.
  --from-eta          Also list the tags whose output can differ from stock Eta's.`,
  flags: { json: { type: 'boolean' }, 'from-eta': { type: 'boolean' } },

  async run (folder, flags) {
    const fromEta = flags['from-eta'] === true
    const options = { routes: !fromEta, defaultFormat: fromEta ? 'html' as const : undefined, ...await folderOptions(folder, flags), watch: false }
    const problems: Problem[] = []
    const { engine, faults } = await openEngine(resolveOptions(options), problemLogger((problem) => problems.push(problem)))
    engine.warnOfMissingLayouts()
    engine.close()

    problems.push(...faults.flatMap(problemsOf))
    const { templates } = engine.store.catalog
    for (const { name, path, source, review } of fromEta ? templates.values() : []) {
      for (const { line, message } of review?.unlikeEta ?? []) problems.push({ severity: 'note', template: name, path, line, message, excerpt: excerptOf(source, line) })
    }
    for (const problem of problems) problem.path ??= templates.get(problem.template ?? '')?.path
    problems.sort((a, b) => (a.template ?? '').localeCompare(b.template ?? '') || (a.line ?? 0) - (b.line ?? 0))

    if (flags.json === true) {
      console.log(JSON.stringify(problems, undefined, 2))
    } else {
      printProblems(process.stdout, problems)
      console.log(summarize(problems, new Set([...templates.keys(), ...problems.flatMap(({ template }) => template ?? [])]).size))
    }
    return faults.length === 0 ? 0 : 1
  }
}

function summarize (problems: readonly Problem[], templates: number): string {
  const counts = ['error', 'warning', 'note'].flatMap((noun) => {
    const { length } = problems.filter(({ severity }) => severity === noun)
    return length === 0 ? [] : count(length, noun)
  })
  const colour = problems.some(({ severity }) => severity === 'error') ? 'red' : counts.length === 0 ? 'green' : 'yellow'
  return `Checked ${count(templates, 'template')}: ${paint(process.stdout, colour, counts.join(', ') || 'no problems')}.`
}

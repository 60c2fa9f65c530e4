import { folderOptions, type Command } from './command.js'
import { openEngineOnce } from './open-engine.js'
import { printProblems, problemAt, problemsOf } from './problems.js'

export const typesCommand: Command = {
  usage: 'types [DIR]',
  purpose: 'Print a declaration file, with which tsc checks the name and the data of each render.',
  help: `  --locals NAMES      The fields that the locals option gives, such as user,nonce.
                      A reply must then pass all the others. Write --locals= for none.`,
  flags: { locals: { type: 'string' } },

  async run (folder, flags) {
    // Findings are for `check` to print. They change no name and no type.
    const { engine, faults } = await openEngineOnce({ ...await folderOptions(folder, flags), strict: false })
    engine.close()

    const { declare } = await import('../typecheck/index.js')
    const locals = (flags.locals as string | undefined)?.split(',').map((name) => name.trim()).filter(Boolean)
    const { text, findings } = declare(engine.store, engine.config, locals)
    const problems = [...faults.flatMap(problemsOf), ...findings.map(problemAt)]
    printProblems(process.stderr, problems)
    if (problems.some(({ severity }) => severity === 'error')) return 1
    console.log(text)
    return 0
  }
}

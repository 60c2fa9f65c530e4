// A built-in helper is declared once: its signature, its help, its facts and its code.
import { Misuse } from '../../base/errors.js'
import type { BuiltIn } from '../../template/analysis/environment.js'
import type { Facts } from '../../template/analysis/facts.js'
import type { HelperContext } from './helper-context.js'

interface Helper extends Facts, Pick<BuiltIn, 'help' | 'takesFrame' | 'yieldsName'> {
  run (this: HelperContext, ...args: unknown[]): unknown
}

/** By signature, such as `split(text, [separator])`. A parameter in brackets is optional. */
type HelperTable = Readonly<Record<string, Helper>>

/** It changes nothing, and keeps the types of each `run` for `check`. */
export function helpers<Table extends HelperTable> (table: Table): Table {
  return table
}

/** As `helpers`, and each refuses a RegExp in place of text, and too few or too many arguments. */
export function checkedHelpers<Table extends HelperTable> (table: Table): Table {
  return Object.fromEntries(Object.entries(table).map(([signature, helper]) => {
    return [signature, { ...helper, run: checked(signature, helper.run) }]
  })) as Table
}

export function misuse (signature: string, problem: string): Misuse {
  return new Misuse(`${signature} ${problem}`)
}

function checked (signature: string, run: Helper['run']): Helper['run'] {
  const list = signature.slice(signature.indexOf('(') + 1, -1)
  const parameters = list === '' ? [] : list.split(', ')
  const least = parameters.filter((parameter) => !parameter.startsWith('[')).length
  const takesText = parameters[0] === 'text'

  return function (...args) {
    const count = args.length
    if (count > 0 && count < least) throw misuse(signature, `takes ${least} arguments, and was given ${count}`)
    // One more text is taken for an option, as in `trim(path, '/')`.
    if (count === parameters.length + 1 && typeof args.at(-1) === 'string') {
      throw misuse(signature, `takes no more arguments, and was given ${count}`)
    }
    if (takesText && args[1] instanceof RegExp) {
      throw misuse(signature, "takes text, not a RegExp. Use the string's own method, such as text.replace(…)")
    }
    return run.apply(this, args)
  }
}

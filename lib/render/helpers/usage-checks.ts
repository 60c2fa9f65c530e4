// Checks of what a template passes to a helper.
import { Misuse } from '../../base/errors.js'

/** `usage` is the helper's signature, such as `split(text, separator)`. */
export function misuse (usage: string, problem: string): Misuse {
  return new Misuse(`${usage} ${problem}`)
}

type Helper = (...args: unknown[]) => unknown

/** Turns a key such as `'upper(text)'` into `upper`. */
type ByName<Table> = {
  [Usage in keyof Table as Usage extends `${infer Name}(${string}` ? Name : never]: Table[Usage]
}

/** Checks each helper of a table that is keyed by signature, and keys them by name. */
export function bySignature<Table extends Record<string, Helper>> (helpers: Table): ByName<Table> {
  const entries = Object.entries(helpers).map(([usage, helper]) => [usage.split('(')[0], checked(usage, helper)])
  return Object.fromEntries(entries) as ByName<Table>
}

/** Makes a helper refuse a RegExp, and too few or too many arguments. A parameter in brackets is optional. */
function checked (usage: string, helper: Helper): Helper {
  const list = usage.slice(usage.indexOf('(') + 1, -1)
  const parameters = list === '' ? [] : list.split(', ')
  const least = parameters.filter((parameter) => !parameter.startsWith('[')).length
  const takesText = parameters[0] === 'text'

  return (...args) => {
    const count = args.length
    if (count > 0 && count < least) throw misuse(usage, `takes ${least} arguments, and was given ${count}`)
    // As a callback, a helper is also given an index, and a list or a whole text. Only one text too many is a mistake.
    if (count === parameters.length + 1 && typeof args.at(-1) === 'string') {
      throw misuse(usage, `takes no more arguments, and was given ${count}`)
    }
    if (takesText && args[1] instanceof RegExp) {
      throw misuse(usage, "takes text, not a RegExp. Use the string's own method, such as text.replace(…)")
    }
    return helper(...args)
  }
}

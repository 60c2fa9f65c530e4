// Checks of what a template passes to a helper.

/** `usage` is the helper's signature, such as `split(text, separator)`. */
export function misuse (usage: string, problem: string): TypeError {
  return new TypeError(`${usage} ${problem}`)
}

/** Makes a helper refuse a RegExp, and a call with too few or too many arguments. A parameter in brackets is optional. */
function checked<Result> (usage: string, helper: (...args: unknown[]) => Result): (...args: unknown[]) => Result {
  const parameters = usage.endsWith('()') ? [] : usage.split(',')
  const least = parameters.filter((parameter) => !parameter.includes('[')).length
  return (...args) => {
    if (args.length > 0 && args.length < least) throw misuse(usage, `takes ${least} arguments, and was given ${args.length}`)
    // As a callback, a helper is given an index, and a list or a whole text. One text too many is an option that it does not have.
    if (args.length === parameters.length + 1 && typeof args.at(-1) === 'string') throw misuse(usage, `takes no more arguments, and was given ${args.length}`)
    if (args[1] instanceof RegExp && usage.includes('(text')) throw misuse(usage, "takes text, not a RegExp. Use the string's own method, such as text.replace(…)")
    return helper(...args)
  }
}

/** Checks each helper of a table that is keyed by signature, and keys them by name. */
export function bySignature (helpers: Record<string, (...args: unknown[]) => unknown>): Record<string, (...args: unknown[]) => unknown> {
  return Object.fromEntries(Object.entries(helpers).map(([usage, helper]) => [usage.slice(0, usage.indexOf('(')), checked(usage, helper)]))
}

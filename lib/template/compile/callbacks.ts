// A built-in that a template passes on as a function gets the item alone: `rows.map(toJson)` indents nothing.
import type { BuiltIn } from '../analysis/environment.js'

type Callable = (...args: unknown[]) => unknown

const FOR_ITEM = Symbol('forItem')
/** A number in place of one of these can only be an index. */
const NEVER_NUMBERS = ['options', 'pattern', 'values']

/** The function that a template gets where it does more with a built-in than call it. */
export function asValue ({ run, parameters }: BuiltIn, frame: object): Callable {
  const call = (args: unknown[]): unknown => Reflect.apply(run, frame, args)
  const forItem = (item: unknown): unknown => call(parameters.length === 0 ? [] : [item])

  // The compiler does not see the call where a library or one of the app's helpers makes it.
  function hasIndex ([item, index, list]: unknown[]): boolean {
    if (typeof index !== 'number') return false
    const isItemOfList = Array.isArray(list) && Object.is(list[index], item)
    return isItemOfList || NEVER_NUMBERS.includes(parameters[1])
  }
  const helper: Callable = (...args) => hasIndex(args) ? forItem(args[0]) : call(args)
  return Object.assign(helper, { [FOR_ITEM]: forItem })
}

/** Generated code sends the callback of `map` and its kin through here. */
export function asCallback (value: unknown): unknown {
  return typeof value === 'function' && FOR_ITEM in value ? value[FOR_ITEM] : value
}

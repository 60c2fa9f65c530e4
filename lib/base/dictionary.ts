export type Dictionary<Value> = Record<string, Value | undefined>

// `Object.create(null)` would do, but V8 stores such an object as a hash table, which is slower to fill and to read.
function Bare (): void {}
Bare.prototype = Object.create(null)

/** An object that inherits nothing, so `__proto__` and `constructor` are ordinary keys. */
export function dictionary<Value> (): Dictionary<Value> {
  return new (Bare as unknown as new () => Dictionary<Value>)()
}

/** Names and values in turn, as in Node's `rawHeaders`. */
export type Pairs = readonly string[]

export function firstValue (pairs: Pairs, name: string): string | undefined {
  for (let i = 0; i < pairs.length; i += 2) if (pairs[i] === name) return pairs[i + 1]
  return undefined
}

export function firstValues (pairs: Pairs): Dictionary<string> {
  const first = dictionary<string>()
  for (let i = 0; i < pairs.length; i += 2) first[pairs[i]] ??= pairs[i + 1]
  return first
}

export function allValues (pairs: Pairs): Dictionary<string[]> {
  const all = dictionary<string[]>()
  for (let i = 0; i < pairs.length; i += 2) (all[pairs[i]] ??= []).push(pairs[i + 1])
  return all
}

/** Keeps one value as it is, and makes a list of a repeated one. */
export function addValue<Value> (target: Dictionary<Value | Value[]>, name: string, value: Value): void {
  const held = target[name]
  if (held === undefined) target[name] = value
  else if (Array.isArray(held)) held.push(value)
  else target[name] = [held, value]
}

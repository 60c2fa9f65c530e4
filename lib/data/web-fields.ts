// `Headers` and `FormData` keep their content where `JSON.stringify` cannot see it.
type WebFields = Iterable<[name: string, value: string | File]>

/** By tag, which also holds for a polyfill. Naming the classes would make Node load its `fetch`. */
export function isWebFields (value: object): value is WebFields {
  const tag = (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag]
  return tag === 'Headers' || tag === 'FormData'
}

/** A name that repeats has a list. A file is its name, as in a form that is not multipart. */
export function toMap (fields: WebFields): Map<string, string | string[]> {
  const map = new Map<string, string | string[]>()
  for (const [name, value] of fields) {
    const text = typeof value === 'string' ? value : value.name
    const held = map.get(name)
    if (Array.isArray(held)) held.push(text)
    else map.set(name, held === undefined ? text : [held, text])
  }
  return map
}

// An iterator can be read only once, and may never end. So its items are kept, and the reading has a limit.
const MAX_LENGTH = 64 * 1024 * 1024
/** A small item takes far more memory than its text does, so the limit on the text alone would come too late. */
const MAX_ITEMS = 1_000_000
const TOO_LONG = `an iterator gives more than ${MAX_ITEMS} items, or 64 MiB. If it ends, write [...items]`

export class IteratorLimitError extends RangeError {}

const keptItems = new WeakMap<object, unknown[]>()

/** An object that has fields of its own prints those, even if it is an iterator too. */
export function isIterator (value: object): value is IterableIterator<unknown> {
  if (!(Symbol.iterator in value && 'next' in value)) return false
  return Object.values(value).every((field) => typeof field === 'function')
}

export function isAsyncIterator (value: object): boolean {
  return Symbol.asyncIterator in value && 'next' in value
}

export function itemsOf (iterator: IterableIterator<unknown>, lengthOf: (item: unknown) => number): unknown[] {
  const kept = keptItems.get(iterator)
  if (kept !== undefined) return kept

  const items: unknown[] = []
  let length = 0
  for (const item of iterator) {
    length += lengthOf(item)
    if (items.push(item) > MAX_ITEMS || length > MAX_LENGTH) throw new IteratorLimitError(TOO_LONG)
  }
  keptItems.set(iterator, items)
  return items
}

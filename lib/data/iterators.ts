// An iterator can be read only once, and may never end. So its items are kept, and the reading has a limit.
import { DEFAULT_OUTPUT_BYTES } from '../base/config.js'

/** A small item takes far more memory than its text does, so the output limit alone would come too late. */
const MAX_ITEMS = 1_000_000

export class IteratorLimitError extends RangeError {}

const keptItems = new WeakMap<object, unknown[]>()
let maxBytes = DEFAULT_OUTPUT_BYTES
/** Of all iterators, so that one counts the items of those inside it too. */
let itemsRead = 0

/** An object that has fields of its own prints those, even if it is an iterator too. */
export function isIterator (value: object): value is IterableIterator<unknown> {
  if (!(Symbol.iterator in value && 'next' in value)) return false
  return Object.values(value).every((field) => typeof field === 'function')
}

export function isAsyncIterator (value: object): boolean {
  return Symbol.asyncIterator in value && 'next' in value
}

/** Sets the limit for each iterator that `print` meets, however deep in a value it lies. */
export function withOutputLimit<Result> (outputBytes: number, print: () => Result): Result {
  const outer = maxBytes
  maxBytes = outputBytes
  try {
    return print()
  } finally {
    maxBytes = outer
  }
}

export function itemsOf (iterator: IterableIterator<unknown>, sizeOf: (item: unknown) => number): unknown[] {
  const kept = keptItems.get(iterator)
  if (kept !== undefined) return kept

  const items: unknown[] = []
  const readBefore = itemsRead
  let size = 0
  for (const item of iterator) {
    items.push(item)
    itemsRead++
    size += sizeOf(item)
    if (size > maxBytes) throw new IteratorLimitError(`an iterator gives more than limits.outputBytes (${maxBytes})`)
    if (itemsRead - readBefore > MAX_ITEMS) {
      throw new IteratorLimitError(`an iterator gives more than ${MAX_ITEMS} items. If it ends, write [...items]`)
    }
  }
  keptItems.set(iterator, items)
  return items
}

/** An object may have more fields than are wanted. A list may have more items, in any order. */
export function hasAtLeast (actual: unknown, wanted: unknown): boolean {
  if (typeof wanted !== 'object' || wanted === null) return asBigInt(actual) === asBigInt(wanted)
  if (typeof actual !== 'object' || actual === null || Array.isArray(actual) !== Array.isArray(wanted)) return false
  if (Array.isArray(actual)) return hasItems(actual, wanted as unknown[])
  return Object.entries(wanted).every(([key, value]) => {
    return Object.hasOwn(actual, key) && hasAtLeast((actual as Record<string, unknown>)[key], value)
  })
}

/** A body's long integers are read as `bigint`. */
function asBigInt (value: unknown): unknown {
  return Number.isInteger(value) ? BigInt(value as number) : value
}

/** Each wanted item needs one of its own. If that is taken, its taker looks for another (bipartite matching). */
function hasItems (actual: readonly unknown[], wanted: readonly unknown[]): boolean {
  const takers = new Map<number, unknown>()
  function canFree (index: number, item: unknown, tried: Set<number>): boolean {
    if (tried.has(index) || !hasAtLeast(actual[index], item)) return false
    return place(takers.get(index), tried.add(index))
  }

  function place (item: unknown, tried: Set<number>): boolean {
    const free = actual.findIndex((held, i) => !takers.has(i) && hasAtLeast(held, item))
    const index = free !== -1 ? free : [...takers.keys()].find((i) => canFree(i, item, tried)) ?? -1
    if (index !== -1) takers.set(index, item)
    return index !== -1
  }
  return wanted.every((item) => place(item, new Set()))
}

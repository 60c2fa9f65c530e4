const BATCH_SIZE = 32

/** Like `Promise.all` over a `map`, without opening thousands of files or queries at once. */
export async function mapInBatches<In, Out> (
  items: readonly In[], map: (item: In) => Promise<Out>, batchSize = BATCH_SIZE
): Promise<Out[]> {
  const results: Out[] = []
  for (let start = 0; start < items.length; start += batchSize) {
    const batch = items.slice(start, start + batchSize)
    results.push(...await Promise.all(batch.map(map)))
  }
  return results
}

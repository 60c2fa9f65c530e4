import { GCProfiler, getHeapStatistics, type GCProfilerResult } from 'node:v8'

export interface Cost {
  nanoseconds: number
  /** Allocated on V8's heap, whether or not it has been collected since. */
  bytes: number
}

function bytesFreedBy ({ beforeGC, afterGC }: GCProfilerResult['statistics'][number]): number {
  return beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize
}

/** What `work` costs for each of the `count` operations that it does. */
export async function costOf (count: number, work: () => unknown): Promise<Cost> {
  const profiler = new GCProfiler()
  profiler.start()
  const heapBefore = getHeapStatistics().used_heap_size
  const began = process.hrtime.bigint()
  await work()
  const nanoseconds = Number(process.hrtime.bigint() - began)
  const grown = getHeapStatistics().used_heap_size - heapBefore
  const collected = profiler.stop().statistics.reduce((sum, collection) => sum + bytesFreedBy(collection), 0)
  return { nanoseconds: nanoseconds / count, bytes: (grown + collected) / count }
}

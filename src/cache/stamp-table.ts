// Stamps by path, in one array: an object for each of many thousand files costs more than taking its stamp.
import { STAMP_SIZE } from '../base/files/stamps.ts'

export interface StampTable {
  indexes: Map<string, number>
  stamps: Float64Array
}

/** May do its work on another thread. */
export type TakeStamps = (paths: string[]) => Promise<Float64Array>

export function createStampTable(): StampTable {
  return { indexes: new Map(), stamps: new Float64Array(64 * STAMP_SIZE) }
}

export function copyStamp(from: Float64Array, fromIndex: number, to: Float64Array, toIndex: number): void {
  for (let field = 0; field < STAMP_SIZE; field++)
    to[toIndex * STAMP_SIZE + field] = from[fromIndex * STAMP_SIZE + field]
}

/** Notes the stamp at `fromIndex` as that of `path`, and gives its index in the table. */
export function noteStamp(table: StampTable, path: string, from: Float64Array, fromIndex: number): number {
  const index = table.indexes.get(path) ?? table.indexes.size
  table.indexes.set(path, index)
  if (index * STAMP_SIZE === table.stamps.length) {
    const larger = new Float64Array(table.stamps.length * 2)
    larger.set(table.stamps)
    table.stamps = larger
  }
  copyStamp(from, fromIndex, table.stamps, index)
  return index
}

/** The stamps of `paths`. Those that the table lacks are taken, and noted in it. */
export async function stampsIn(table: StampTable, paths: string[], take: TakeStamps): Promise<Float64Array> {
  const stamps = new Float64Array(paths.length * STAMP_SIZE)
  const missing: number[] = []
  paths.forEach((path, at) => {
    const index = table.indexes.get(path)
    if (index === undefined) missing.push(at)
    else copyStamp(table.stamps, index, stamps, at)
  })
  const taken = await take(missing.map((at) => paths[at]))
  missing.forEach((at, index) => {
    copyStamp(taken, index, stamps, at)
    noteStamp(table, paths[at], taken, index)
  })
  return stamps
}

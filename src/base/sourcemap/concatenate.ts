import { type MappingState, shiftMappings } from './mappings.ts'
import type { SourceMap } from './source-map.ts'

/** Whole lines of code, with their map if they have one. */
export interface MappedLines {
  code: string
  map?: SourceMap
  /** Where the map's mappings end. Needed if any part with a map follows. */
  end?: MappingState
}

function count(text: string, char: string): number {
  let found = 0
  for (let at = text.indexOf(char); at !== -1; at = text.indexOf(char, at + 1)) found++
  return found
}

/** The map of texts that follow one another. Only the first segment of each is rewritten; the rest is copied. */
export function concatenateMaps(parts: MappedLines[]): SourceMap {
  const mappings: string[] = []
  const maps: SourceMap[] = []
  const ignoreList: number[] = []
  let [sources, names] = [0, 0]
  let state: MappingState = [0, 0, 0, 0]
  for (const { code, map, end = [0, 0, 0, 0] } of parts) {
    let lines = count(code, '\n')
    if (map?.mappings) {
      const nameShift = map.names.length > 0 ? names - state[3] : 0
      mappings.push(shiftMappings(map.mappings, [sources - state[0], -state[1], -state[2], nameShift]))
      lines -= count(map.mappings, ';')
      for (const source of map.ignoreList ?? []) ignoreList.push(sources + source)
      state = [sources + end[0], end[1], end[2], map.names.length > 0 ? names + end[3] : state[3]]
      sources += map.sources.length
      names += map.names.length
      maps.push(map)
    }
    mappings.push(';'.repeat(Math.max(0, lines)))
  }
  const joined = <Item>(lists: Item[][]): Item[] => ([] as Item[]).concat(...lists)
  return {
    version: 3,
    sources: joined(maps.map((map) => map.sources)),
    sourcesContent: joined(maps.map((map) => map.sourcesContent ?? [])),
    names: joined(maps.map((map) => map.names)),
    mappings: mappings.join(''),
    ignoreList,
  }
}

import { isInPackage } from '../files/paths.ts'
import { finishMappings, type MappingWriter } from './mappings.ts'
import type { SourceMap } from './source-map.ts'

/** The sources and names of a map that is being made. */
export interface MapTables {
  sources: Map<string, number>
  contents: (string | null)[]
  names: Map<string, number>
}

export function createTables(): MapTables {
  return { sources: new Map(), contents: [], names: new Map() }
}

function intern(table: Map<string, number>, key: string): number {
  let index = table.get(key)
  if (index === undefined) table.set(key, (index = table.size))
  return index
}

export function addSource(tables: MapTables, source: string, content: string | null | undefined): number {
  const index = intern(tables.sources, source)
  tables.contents[index] ??= content ?? null
  return index
}

export function addName(tables: MapTables, name: string | undefined): number {
  return name === undefined ? -1 : intern(tables.names, name)
}

export function finishMap(tables: MapTables, writer: MappingWriter): SourceMap {
  const sources = [...tables.sources.keys()]
  const ignoreList: number[] = []
  sources.forEach((source, index) => {
    if (isInPackage(source) || source.startsWith('\0volt/')) ignoreList.push(index)
  })
  return {
    version: 3,
    sources,
    sourcesContent: tables.contents,
    names: [...tables.names.keys()],
    mappings: finishMappings(writer),
    ignoreList,
  }
}

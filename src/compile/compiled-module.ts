import type { Diagnostic, SourceLocation } from '../base/diagnostics/diagnostic.ts'
import { locateLine, locateOffset } from '../base/diagnostics/location.ts'
import { withoutQuery } from '../base/files/paths.ts'
import type { MaybePromise } from '../base/maybe-promise.ts'
import { originalPosition } from '../base/sourcemap/compose.ts'
import type { Source } from '../pipeline/source.ts'
import type { Summary } from './summary/summary.ts'

/** A module that was loaded, transformed and summarised. It never changes. */
export interface CompiledModule {
  id: string
  source: Source
  /** A digest of all that the summary was made from. */
  key: string
  summary: Summary
  /** Whether its default imports of CommonJS give `module.exports` whatever `__esModule` says. */
  nodeInterop: boolean
  warnings: Diagnostic[]
}

/** Turns ids into compiled modules, on worker threads once there are many. */
export interface Compiler {
  /** Loads the module afresh; it is parsed again only if its code changed. Throws a VoltError. */
  compile(id: string): MaybePromise<CompiledModule>
  /** Writes what is new to the disk cache. */
  save(): Promise<void>
  /** Frees what it keeps of a module that is gone. */
  forget(id: string): void
  /** Takes the stamps of many files, on a worker if one is running. */
  stampsOf(paths: string[]): Promise<Float64Array>
  close(): Promise<void>
}

function throughSourceMap({ id, original, map }: Source, place: SourceLocation): SourceLocation {
  if (!map) {
    const moved = locateLine(withoutQuery(id), original, place.line, place.column, place.length)
    // Code that a hook added has no place in the file, so it is shown itself.
    return moved.lineText.length >= place.column - 1 && moved.lineText ? moved : place
  }
  const position = originalPosition(map, place.line - 1, place.column - 1)
  if (!position) return place
  const text = map.sourcesContent?.[map.sources.indexOf(position.source)] ?? original
  return locateLine(withoutQuery(position.source), text, position.line + 1, position.column + 1, place.length)
}

/** The place in the user's files of a range in a source's final code. */
export function locateInSource(source: Source, start: number, end?: number): SourceLocation {
  return throughSourceMap(source, locateOffset(withoutQuery(source.id), source.code, start, end))
}

/** The place in the user's files of a range in a summary's code. */
export function locateInModule(
  { source, summary }: Pick<CompiledModule, 'source' | 'summary'>,
  start: number,
  end?: number,
): SourceLocation {
  if (summary.mappings === undefined) return locateInSource(source, start, end)
  const file = withoutQuery(source.id)
  const place = locateOffset(file, summary.code, start, end)
  const position = originalPosition(
    { mappings: summary.mappings, sources: [file] },
    place.line - 1,
    place.column - 1,
  )
  const { line, column } = position ?? { line: 0, column: 0 }
  return throughSourceMap(
    source,
    locateLine(file, source.code, line + 1, column + 1, position ? place.length : 1),
  )
}

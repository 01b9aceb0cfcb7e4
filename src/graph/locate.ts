import type { SourceLocation } from '../diagnostics/diagnostic.ts'
import { locateLine, locateOffset } from '../diagnostics/location.ts'
import { withoutQuery } from '../files/paths.ts'
import type { Source } from '../pipeline/source.ts'
import { originalPosition } from '../sourcemap/compose.ts'
import type { CompiledModule } from './module.ts'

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

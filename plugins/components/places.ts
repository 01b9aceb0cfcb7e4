import type { SourceLocation } from '../../src/diagnostics/diagnostic.ts'
import { locateLine } from '../../src/diagnostics/location.ts'
import { originalPosition } from '../../src/sourcemap/compose.ts'
import type { SourceMap } from '../../src/sourcemap/source-map.ts'

/** Where a place in a compiler's input was in the user's file. `map` leads from the one to the other. */
export function originalPlace(place: SourceLocation, map: SourceMap | undefined): SourceLocation | undefined {
  if (!map) return place
  const indent = place.lineText.search(/\S/)
  const found = originalPosition(map, place.line - 1, Math.max(place.column - 1, indent))
  if (!found) return undefined
  const text = map.sourcesContent?.[map.sources.indexOf(found.source)] ?? ''
  const original = locateLine(found.source, text, found.line + 1, found.column + 1, place.length)
  // A map knows only where tokens start. In a line that no one changed, the column holds as it is.
  return original.lineText === place.lineText ? { ...original, column: place.column } : original
}

import type { SourceLocation } from '../diagnostics/diagnostic.ts'
import { locateLine } from '../diagnostics/location.ts'
import { isFileId } from '../files/paths.ts'
import { readTextIfPresent } from '../files/text.ts'
import { originalPosition } from './compose.ts'
import type { SourceMap } from './source-map.ts'

/** Where a place in transformed code was in the user's file. `map` leads from the one to the other. */
export function originalPlace(place: SourceLocation, map: SourceMap | undefined): SourceLocation | undefined {
  if (!map) return place
  const indent = place.lineText.search(/\S/)
  const found = originalPosition(map, place.line - 1, Math.max(place.column - 1, indent))
  if (!found) return undefined
  const text =
    map.sourcesContent?.[map.sources.indexOf(found.source)] ??
    (isFileId(found.source) ? readTextIfPresent(found.source) : '') ??
    ''
  const original = locateLine(found.source, text, found.line + 1, found.column + 1, place.length)
  // A map knows only where tokens start. In a line that no one changed, the column holds as it is.
  return original.lineText === place.lineText ? { ...original, column: place.column } : original
}

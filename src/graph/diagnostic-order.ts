import type { Diagnostic } from '../diagnostics/diagnostic.ts'

function sortKeyOf({ location, file, message }: Diagnostic): string {
  const position = [location?.line, location?.column].map((number) => String(number ?? 0).padStart(9, '0'))
  return [location?.file ?? file ?? '', ...position, message].join('\0')
}

/** By file and line, whatever order they were found in, and each once. */
export function inOrder(diagnostics: Diagnostic[]): Diagnostic[] {
  const byKey = new Map(diagnostics.map((diagnostic) => [sortKeyOf(diagnostic), diagnostic]))
  return [...byKey.keys()].sort().map((key) => byKey.get(key)!)
}

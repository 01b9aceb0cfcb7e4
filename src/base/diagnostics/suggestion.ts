import { distance } from 'fastest-levenshtein'

/** The candidate that `name` is most likely a misspelling of, if any is close enough. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined
  let bestDistance = Math.max(1, Math.min(3, Math.ceil(name.length / 3))) + 1
  for (const candidate of candidates) {
    const candidateDistance = slipsBetween(name.toLowerCase(), candidate.toLowerCase())
    if (candidate !== name && candidateDistance < bestDistance) {
      best = candidate
      bestDistance = candidateDistance
    }
  }
  return best
}

/** The edit distance, except that two swapped neighbours, as in "veu" for "vue", are one slip. */
function slipsBetween(a: string, b: string): number {
  const edits = distance(a, b)
  if (edits !== 2 || a.length !== b.length) return edits
  let at = 0
  while (a[at] === b[at]) at++
  return a.slice(at) === b[at + 1] + b[at] + b.slice(at + 2) ? 1 : edits
}

/** A note that suggests the nearest candidate, or no note. */
export function didYouMean(name: string, candidates: Iterable<string>): string[] {
  const match = nearest(name, candidates)
  return match === undefined ? [] : [`Did you mean "${match}"?`]
}

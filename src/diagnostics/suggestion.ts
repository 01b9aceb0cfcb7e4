import { distance } from 'fastest-levenshtein'

/** The candidate that `name` is most likely a misspelling of, if any is close enough. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined
  let bestDistance = Math.max(1, Math.min(3, Math.ceil(name.length / 3))) + 1
  for (const candidate of candidates) {
    const candidateDistance = distance(name.toLowerCase(), candidate.toLowerCase())
    if (candidate !== name && candidateDistance < bestDistance) {
      best = candidate
      bestDistance = candidateDistance
    }
  }
  return best
}

/** A note that suggests the nearest candidate, or no note. */
export function didYouMean(name: string, candidates: Iterable<string>): string[] {
  const match = nearest(name, candidates)
  return match === undefined ? [] : [`Did you mean "${match}"?`]
}

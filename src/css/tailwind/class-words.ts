// Every word of a template is a candidate, so nearly every edit brings new ones. But a candidate can only be a class
// if it holds the first word of a utility's name, as `md:-mt-2` holds `mt`. The others cannot change the result.

const WORD = /[a-z\d\u0080-\uffff]+/gi
/** These need no utility: a property in brackets, and in Tailwind 4 a variable of the theme. */
const STANDS_ALONE = /\[.*:.*\]|^--/

/** Whether a text would run into a word that follows it. */
export function endsInWord(text: string): boolean {
  return text.slice(-1).match(WORD) !== null
}

/** Nothing if a name has no word to tell it by. */
export function firstWordsOf(utilities: string[]): string[] | undefined {
  const words = utilities.map((name) => name.match(WORD)?.[0])
  return words.includes(undefined) ? undefined : [...new Set(words as string[])]
}

/** The candidates that may be classes. */
export function possibleClasses(candidates: string[], firstWords: Set<string>): string[] {
  return candidates.filter(
    (candidate) =>
      STANDS_ALONE.test(candidate) || candidate.match(WORD)?.some((word) => firstWords.has(word)),
  )
}

// The option `cssHash` is a function, and what it will answer cannot be seen. So a cached component keeps the
// questions that the compiler put to it, and those are put again.
import type { CompileOptions } from 'svelte/compiler'

type CssHash = NonNullable<CompileOptions['cssHash']>

export interface Question {
  about: Omit<Parameters<CssHash>[0], 'hash'>
  /** What it had the compiler's `hash` work out. */
  hashes: [text: string, hash: string][]
  answer: string
}

export function noteQuestions(cssHash: CssHash, questions: Question[]): CssHash {
  return ({ hash, ...about }) => {
    const hashes: Question['hashes'] = []
    const noteHash = (text: string): string => (hashes.push([text, hash(text)]), hashes.at(-1)![1])
    const answer = cssHash({ ...about, hash: noteHash })
    questions.push({ about, hashes, answer })
    return answer
  }
}

export function answersAlike(cssHash: CssHash, { about, hashes, answer }: Question): boolean {
  const known = new Map(hashes)
  let isKnown = true
  const hash = (text: string): string => ((isKnown &&= known.has(text)), known.get(text) ?? '')
  return cssHash({ ...about, hash }) === answer && isKnown
}

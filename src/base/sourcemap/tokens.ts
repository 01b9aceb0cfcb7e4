const SPACE = 0
const WORD = 1
const PUNCTUATION = 2
const ASCII_KINDS = Uint8Array.from({ length: 128 }, (_, char) => {
  if (char <= 32) return SPACE
  return /[\w$]/.test(String.fromCharCode(char)) ? WORD : PUNCTUATION
})

function kindAt(text: string, at: number): number {
  const char = text.charCodeAt(at)
  return char < 128 ? ASCII_KINDS[char] : WORD
}

/**
 * The next offset after `at` where a word or a run of punctuation starts, or `end`. These are the
 * places worth mapping in text that no parser has mapped.
 */
export function nextToken(text: string, at: number, end: number): number {
  let previous = at < 0 ? SPACE : kindAt(text, at)
  while (++at < end) {
    const kind = kindAt(text, at)
    if (kind !== SPACE && kind !== previous) break
    previous = kind
  }
  return at
}

export function mayStartToken(text: string, at: number): boolean {
  const kind = kindAt(text, at)
  return kind === PUNCTUATION || (kind === WORD && kindAt(text, at - 1) !== WORD)
}

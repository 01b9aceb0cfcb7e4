import { readFileSync } from 'node:fs'

/** The one way to read a user's text file. The result has no byte-order mark. */
export function readText(file: string): string {
  const text = readFileSync(file, 'utf8')
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text
}

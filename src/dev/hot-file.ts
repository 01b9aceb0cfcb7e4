import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { readTextIfPresent } from '../files/text.ts'

/** Tells a backend where the dev server is. It gives the function that takes the file away again. */
export function writeHotFile(file: string, url: string): () => void {
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, url)
  const remove = (): void => {
    process.off('exit', remove)
    // Another server may have taken it over since.
    if (readTextIfPresent(file) === url) rmSync(file, { force: true })
  }
  process.on('exit', remove)
  return remove
}

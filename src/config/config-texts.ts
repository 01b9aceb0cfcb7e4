// What a config's files held when they were read. Which files those are is known only once it has loaded, so no
// watcher hears of a save meanwhile. Times would not do: a config may write a file each time, and then read it.
import { readTextIfPresent } from '../base/files/text.ts'

const lastRead = new Map<string, string | undefined>()

/** Gives `text` back. A file that is missing has none. */
export function noteConfigText<Text extends string | undefined>(file: string, text: Text): Text {
  lastRead.set(file, text)
  return text
}

/** Those of a config's files that no longer hold what was read from them. Each read is checked once. */
export function editedSinceRead(files: string[]): string[] {
  const edited = files.filter((file) => lastRead.has(file) && !stillHolds(file, lastRead.get(file)))
  // The next load may depend on a file without reading it, as on a config that was deleted.
  for (const file of files) lastRead.delete(file)
  return edited
}

function stillHolds(file: string, text: string | undefined): boolean {
  try {
    return readTextIfPresent(file) === text
  } catch {
    // The next load says what is wrong with it.
    return false
  }
}

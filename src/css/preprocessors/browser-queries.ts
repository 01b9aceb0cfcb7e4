// What Autoprefixer will read to choose its browsers, found without loading Browserslist and its tables.
import { posix } from 'node:path'
import { readTextIfPresent } from '../../base/files/text.ts'

/** These depend on the day, on the runtime, or on further files. */
const UNSETTLED = /\b(?:years?|baseline|maintained|current|extends|stats|config)\b|_(?:CONFIG|STATS)=/i

function queriesOfManifest(file: string): string | undefined {
  const text = readTextIfPresent(file)
  try {
    return text?.includes('"browserslist"') ? JSON.stringify(JSON.parse(text).browserslist) : undefined
  } catch {
    return text
  }
}

/**
 * The function that it gives returns all queries that may apply in a folder, or nothing if they do not settle which
 * browsers are meant. `own` are those in the plugin's options. Like Browserslist, it reads each folder only once.
 */
export function createQueryFinder(): (folder: string, own: string) => string | undefined {
  const known = new Map<string, string>()

  function queriesFrom(folder: string): string {
    if (!known.has(folder)) {
      const parent = posix.dirname(folder)
      const here = [
        readTextIfPresent(`${folder}/.browserslistrc`),
        readTextIfPresent(`${folder}/browserslist`),
        queriesOfManifest(`${folder}/package.json`),
      ].join('')
      known.set(folder, here || parent === folder ? here : queriesFrom(parent))
    }
    return known.get(folder)!
  }

  return (folder, own) => {
    const variables = Object.keys(process.env)
      .filter((name) => /^(?:BROWSERSLIST|AUTOPREFIXER)/.test(name))
      .map((name) => `${name}=${process.env[name]}`)
    const queries = [own, queriesFrom(folder), ...variables.sort()].join('\n')
    return UNSETTLED.test(queries.replace(/#.*/g, '')) ? undefined : queries
  }
}

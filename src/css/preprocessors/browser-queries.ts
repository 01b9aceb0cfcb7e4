// What Autoprefixer will read to choose its browsers, found without loading Browserslist and its tables.
import { createRequire } from 'node:module'
import { posix } from 'node:path'
import { isInside } from '../../base/files/paths.ts'
import { readTextIfPresent } from '../../base/files/text.ts'
import { foldersUpToWorkspace } from '../../base/files/workspace.ts'
import { type Config, isLongLived } from '../../config/config.ts'
import { findProjectPackage } from '../../resolve/project-package.ts'
import type { StyleJob } from '../job.ts'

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
 * Gives all queries that may apply in a folder, or nothing if they do not settle which browsers are meant. `own` are
 * those in the plugin's options.
 */
export type QueryFinder = (job: StyleJob, folder: string, own: string) => string | undefined

/** Browserslist reads each file only once. */
function makeBrowserslistForget(config: Config, importer: string): void {
  const user = findProjectPackage(config, ['autoprefixer', 'postcss-preset-env'], importer)?.file ?? importer
  const file = findProjectPackage(config, ['browserslist'], user)?.file
  if (file) createRequire(file)(file).clearCaches()
}

export function createQueryFinder(config: Config): QueryFinder {
  const known = new Map<string, string>()
  const top = foldersUpToWorkspace(config.projectDir).at(-1)!

  function queriesIn({ context, id }: StyleJob, folder: string): string {
    const files = ['.browserslistrc', 'browserslist', 'package.json'].map((name) => posix.join(folder, name))
    const last = known.get(folder)
    if (last !== undefined && !isLongLived(config)) return last
    if (isLongLived(config) && isInside(top, folder)) files.forEach(context.addWatchFile)
    const queries = [
      readTextIfPresent(files[0]),
      readTextIfPresent(files[1]),
      queriesOfManifest(files[2]),
    ].join('')
    if (last !== undefined && last !== queries) makeBrowserslistForget(config, id)
    known.set(folder, queries)
    return queries
  }

  function queriesFrom(job: StyleJob, folder: string): string {
    const parent = posix.dirname(folder)
    return queriesIn(job, folder) || (parent === folder ? '' : queriesFrom(job, parent))
  }

  return (job, folder, own) => {
    const variables = Object.keys(process.env)
      .filter((name) => /^(?:BROWSERSLIST|AUTOPREFIXER)/.test(name))
      .map((name) => `${name}=${process.env[name]}`)
    const queries = [own, queriesFrom(job, folder), ...variables.sort()].join('\n')
    return UNSETTLED.test(queries.replace(/#.*/g, '')) ? undefined : queries
  }
}

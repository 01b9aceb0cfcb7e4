// Runs PostCSS on a stylesheet only if that, or something that the plugins can read, has changed.
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Message } from 'postcss'
import { absolutePath, relativePath, toPosix } from '../../base/files/paths.ts'
import { quickHashOf } from '../../base/hash.ts'
import type { Config } from '../../config/config.ts'
import { cachedSheet } from '../cached-sheet.ts'
import { MENTIONS_IMPORT } from '../imports/import-graph.ts'
import type { StyleJob } from '../job.ts'
import type { Sheet } from '../sheet.ts'
import { type ClassScan, type Content, createTailwind3Finder } from '../tailwind/version-3-classes.ts'
import { createQueryFinder } from './browser-queries.ts'
import type { Postcss } from './postcss-config.ts'
import { pathForPostcss, runPostcss } from './postcss.ts'

export type PostcssStep = (job: StyleJob, sheet: Sheet, postcss: Postcss) => Promise<Sheet>

interface Processed {
  sheet: Sheet
  scan?: ClassScan
}

/**
 * A stylesheet with Tailwind 3's directives. Others can `@apply` the classes of its `@layer` rules, but only once
 * Tailwind has seen it in this process.
 */
interface MainSheet {
  digest: string
  /** Runs it, if its result came from the cache. */
  show(): Promise<unknown>
}

const SILENT = { warn(): void {}, addWatchFile(): void {}, addWatchGlob(): void {} }
const DIRECTIVE = /@tailwind\b|@import[^;]*\btailwindcss\//

function contentOf(messages: Message[]): Content {
  const ofType = (wanted: string): Message[] => messages.filter(({ type }) => type === wanted)
  return {
    files: ofType('dependency').map(({ file }) => toPosix(file)),
    globs: ofType('dir-dependency').map(({ dir, glob = '**/*' }) => ({
      base: absolutePath(dir),
      patterns: [glob],
      contents: true,
    })),
  }
}

function watch({ context }: StyleJob, { files, globs }: Content): void {
  for (const file of files) context.addWatchFile(file)
  for (const glob of globs) context.addWatchGlob(glob)
}

export function createPostcssStep(config: Config): PostcssStep {
  const findQueries = createQueryFinder(config)
  const findTailwind = createTailwind3Finder()
  const mainSheets = new Map<string, MainSheet>()
  const seenByTailwind = new Set<string>()

  async function run(job: StyleJob, sheet: Sheet, postcss: Postcss, isMain: boolean): Promise<Processed> {
    const { context } = job
    const from = pathForPostcss(job, sheet)
    const setup = await postcss.load(job)
    const tailwind = postcss.runsTailwind ? findTailwind(job, postcss.file) : undefined
    if (postcss.runsTailwind && !tailwind) context.uncacheable()
    if (isMain && seenByTailwind.size === seenByTailwind.add(from).size) {
      // Tailwind keeps the classes that have gone. That does no harm in dev, as long as nothing is stored.
      if (config.command === 'dev') context.uncacheable()
      else tailwind?.reset(from)
    }
    const startedAt = Date.now()
    const { output, messages } = await runPostcss(job, sheet, setup)
    const reported = contentOf(messages.filter(({ plugin }) => plugin === 'tailwindcss'))
    const scan = await tailwind?.inspect(job, from, reported, startedAt)
    watch(job, contentOf(scan ? messages.filter(({ plugin }) => plugin !== 'tailwindcss') : messages))
    return { sheet: output, scan }
  }

  function runCached(
    job: StyleJob,
    sheet: Sheet,
    postcss: Postcss,
    key: string[],
    work: (job: StyleJob) => Promise<Processed>,
  ): Promise<Processed> {
    const { projectDir } = config
    const queries = findQueries(job, absolutePath(pathForPostcss(job, sheet), '..'), postcss.ownQueries)
    // Where postcss-import looked in vain is not known.
    if (queries === undefined || (postcss.readsImports && MENTIONS_IMPORT.test(sheet.code))) return work(job)
    // Plugins take paths from the folder that Volt is run in.
    const places = [postcss.file ?? projectDir, toPosix(process.cwd())].map((path) =>
      relativePath(projectDir, path),
    )
    // Tailwind 3 may run by itself, before the plugins of a config.
    const name = `PostCSS\0${postcss.runsTailwind}`
    const findChange = async ({ scan }: Processed): Promise<string | undefined> =>
      !scan || (await findTailwind(job, postcss.file)?.isCurrent(job, scan))
        ? undefined
        : 'the classes changed'
    return cachedSheet(job, sheet, { name, key: [...key, queries, ...places], findChange }, work)
  }

  function processMain(job: StyleJob, sheet: Sheet, postcss: Postcss): Promise<Processed> {
    let running: Promise<Processed> | undefined
    const runOnce = (inner: StyleJob): Promise<Processed> => (running ??= run(inner, sheet, postcss, true))
    const processing = runCached(job, sheet, postcss, [], runOnce)
    mainSheets.set(sheet.id, {
      digest: quickHashOf(sheet.code),
      // Its problems and its files have been reported already.
      show: () =>
        processing.then(() => runOnce({ ...job, context: { ...job.context, ...SILENT } })).catch(() => {}),
    })
    return processing
  }

  async function processOther(job: StyleJob, sheet: Sheet, postcss: Postcss): Promise<Processed> {
    mainSheets.delete(sheet.id)
    const applies = sheet.code.includes('@apply')
    // Stylesheets that were found together get here in any order.
    if (applies) await nextTurn()
    const mains = applies ? [...mainSheets.values()] : []
    return runCached(
      job,
      sheet,
      postcss,
      mains.map(({ digest }) => digest),
      async (inner) => {
        for (const main of mains) await main.show()
        return run(inner, sheet, postcss, false)
      },
    )
  }

  return async (job, sheet, postcss) => {
    // The queries are in no list of files, so the module as a whole is looked at in every build.
    job.context.uncacheable()
    if (!postcss.runsTailwind)
      return (await runCached(job, sheet, postcss, [], (inner) => run(inner, sheet, postcss, false))).sheet
    const isMain = DIRECTIVE.test(sheet.code)
    const { sheet: output, scan } = await (isMain ? processMain : processOther)(job, sheet, postcss)
    if (scan) watch(job, scan)
    return output
  }
}

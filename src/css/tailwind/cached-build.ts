// Keeps Tailwind's CSS for as long as the classes stay the same.
import { quickHashOf } from '../../base/hash.ts'
import { cached } from '../../pipeline/cached.ts'
import type { PluginContext } from '../../pipeline/plugin.ts'
import type { StyleJob } from '../job.ts'
import type { Sheet } from '../sheet.ts'
import { firstWordsOf, possibleClasses } from './class-words.ts'

interface Steps {
  build(context: PluginContext): Promise<Sheet>
  listUtilities(context: PluginContext): Promise<string[] | undefined>
}

interface Built {
  sheet: Sheet
  /** Without them, every candidate counts. */
  firstWords?: string[]
  /** Of the candidates that count. */
  digest: string
}

/**
 * `inputs` stand for the stylesheet. Listing the utilities takes as long as compiling it, so a cold build
 * goes without, and they are listed once the candidates first change.
 */
export async function cachedBuild(
  job: StyleJob,
  inputs: string[],
  candidates: string[],
  steps: Steps,
): Promise<Sheet> {
  const digestWith = (firstWords: string[] | undefined): string =>
    quickHashOf((firstWords ? possibleClasses(candidates, new Set(firstWords)) : candidates).join(' '))
  let forOtherClasses: Built | undefined
  function findChange(last: Built): string | undefined {
    if (last.digest === digestWith(last.firstWords)) return undefined
    forOtherClasses = last
    return 'the classes changed'
  }
  const built = await cached(job.context, { name: 'Tailwind', key: inputs, findChange }, async (context) => {
    const utilities = forOtherClasses && !forOtherClasses.firstWords && (await steps.listUtilities(context))
    const firstWords = utilities ? firstWordsOf(utilities) : forOtherClasses?.firstWords
    return { sheet: await steps.build(context), firstWords, digest: digestWith(firstWords) }
  })
  return built.sheet
}

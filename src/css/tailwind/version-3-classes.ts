// Tells whether Tailwind 3 would find the same classes as last time, without loading more of it than its extractor.
//
// That takes the names of its utilities. They are not public, so they are taken from the state that a run leaves behind.
// Version 3 no longer changes; where that state is not as expected, nothing is cached.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { absolutePath, isInPackage, toPosix } from '../../base/files/paths.ts'
import { changedSince, stampsOf } from '../../base/files/stamps.ts'
import { quickHashOf } from '../../base/hash.ts'
import { expandGlob } from '../../cache/globs.ts'
import type { CodeInputs } from '../../config/code-inputs.ts'
import type { Config } from '../../config/config.ts'
import { cachedByFile } from '../../pipeline/cached.ts'
import type { PluginContext } from '../../pipeline/plugin.ts'
import type { WatchedGlob } from '../../pipeline/source.ts'
import { findProjectPackage } from '../../resolve/project-package.ts'
import type { StyleJob } from '../job.ts'
import { createCodeLoader } from '../loaded-code.ts'
import { endsInWord, firstWordsOf, possibleClasses } from './class-words.ts'
import { inputsOfTailwindCode } from './library.ts'
import { CONFIG_NAMES } from './versions.ts'

/** Where Tailwind looks for classes. */
export interface Content {
  files: string[]
  globs: WatchedGlob[]
}

/** All that it takes to look for the classes again, and what was found. */
export interface ClassScan extends Content {
  syntax: Syntax
  firstWords: string[]
  /** Otherwise it also matters in which template, and in what order, the classes stand. */
  isSet: boolean
  digest: string
}

interface Syntax {
  prefix: string
  separator: string
}

/** What Tailwind calls a context: its state for one stylesheet. */
interface State {
  userConfigPath: string | null
  candidateRuleMap: Map<unknown, unknown>
  tailwindConfig: Syntax & { content: { extract: object; transform: object } }
}

interface SharedState {
  contextMap: Map<string, State>
  configContextMap: Map<string, State>
  contextSourcesMap: Map<State, unknown>
}

export interface Tailwind3 {
  /** Lets the next run for a stylesheet start without the classes of the last. */
  reset(from: string): void
  /**
   * After a run for a stylesheet, makes the step depend on Tailwind's config. `reported` is all that Tailwind said it
   * read. Gives the scan of those that are templates, if there are any.
   */
  inspect(job: StyleJob, from: string, reported: Content, startedAt: number): Promise<ClassScan | undefined>
  isCurrent(job: StyleJob, scan: ClassScan): Promise<boolean>
}

async function templatesOf({ config }: PluginContext, { files, globs }: Content): Promise<string[]> {
  const matches = await Promise.all(globs.map((glob) => expandGlob(config, glob)))
  return [...new Set([...files, ...matches.flat()])]
}

/** Nothing where a class could be spelt in a way that hides the first word of its utility. */
function firstWordsIn({ candidateRuleMap, tailwindConfig }: State): string[] | undefined {
  const { prefix, separator, content } = tailwindConfig
  const hasOwnReaders = Object.keys({ ...content.extract, ...content.transform }).length > 0
  if (hasOwnReaders || endsInWord(prefix) || endsInWord(separator)) return undefined
  const names = [...candidateRuleMap.keys()].filter((name) => typeof name === 'string' && name !== '*')
  return firstWordsOf(names as string[])
}

function readTemplate(file: string): string {
  try {
    const text = readFileSync(file, 'utf8')
    return file.endsWith('.svelte') ? text.replace(/(?:^|\s)class:/g, ' ') : text
  } catch {
    return ''
  }
}

/** The function that it gives finds Tailwind from `importer`, or else from the stylesheet. Nothing for another version. */
export function createTailwind3Finder(): (job: StyleJob, importer?: string) => Tailwind3 | undefined {
  const opened = new Map<string, Tailwind3 | undefined>()
  return ({ context: { config }, id }, importer = id) => {
    const manifest = findProjectPackage(config, ['tailwindcss/package.json'], importer)?.file
    if (manifest && !opened.has(manifest)) opened.set(manifest, open(config, manifest))
    return manifest ? opened.get(manifest) : undefined
  }
}

function open(config: Config, manifest: string): Tailwind3 | undefined {
  const require = createRequire(manifest)
  const { version } = require('./package.json') as { version: string }
  const [major, minor] = version.split('.').map(Number)
  // The state and the extractor are known from 3.2 on.
  if (major !== 3 || minor < 2) return undefined
  const shared = (): SharedState => require('./lib/lib/sharedState.js')
  const loadInputs = createCodeLoader<CodeInputs | undefined>()

  /** With no file, the config was an argument, and what made that is known already. */
  async function dependOnConfig(job: StyleJob, path: string | null): Promise<CodeInputs | undefined> {
    // Unless it is given one, Tailwind takes the first of these.
    for (const name of CONFIG_NAMES) job.context.addWatchFile(absolutePath(name))
    if (!path) return { files: [], variables: [] }
    const file = toPosix(path)
    return loadInputs(job, file, async () => {
      const inputs = inputsOfTailwindCode(config, file)
      return {
        value: inputs,
        inputs,
        dependencies: inputs?.files.filter((each) => !isInPackage(each)) ?? [file],
      }
    })
  }

  function digestOf(context: PluginContext, scan: Omit<ClassScan, 'digest'>, templates: string[]): string {
    const firstWords = new Set(scan.firstWords)
    let extract: ((line: string) => string[]) | undefined
    const classesIn = (file: string): string => {
      extract ??= require('./lib/lib/defaultExtractor.js').defaultExtractor({ tailwindConfig: scan.syntax })
      const lines = new Set(
        readTemplate(file)
          .split('\n')
          .map((line) => line.trim()),
      )
      return possibleClasses([...new Set([...lines].flatMap((line) => extract!(line)))], firstWords).join(
        '\n',
      )
    }
    const name = `templates\0${quickHashOf(JSON.stringify([version, scan.syntax, scan.firstWords]))}`
    const byFile = templates.map((file) => cachedByFile(context, name, file, classesIn))
    const classes = scan.isSet ? [...new Set(byFile.flatMap((text) => text.split('\n')))].sort() : byFile
    const names = templates.map((file) => file.replace(config.projectDir, ''))
    return quickHashOf([...names, ...classes].join('\0'))
  }

  return {
    reset(from) {
      const { contextMap, configContextMap, contextSourcesMap } = shared()
      const state = contextMap.get(from)
      if (!state) return
      contextSourcesMap.delete(state)
      for (const map of [contextMap, configContextMap])
        for (const [key, each] of map) if (each === state) map.delete(key)
    },
    async inspect(job, from, reported, startedAt) {
      const { context } = job
      const state = shared().contextMap.get(from)
      const inputs = state && (await dependOnConfig(job, state.userConfigPath))
      if (!state || !inputs) return void context.uncacheable()
      const content = { ...reported, files: reported.files.filter((file) => !inputs.files.includes(file)) }
      if (content.files.length + content.globs.length === 0) return undefined

      const templates = await templatesOf(context, content)
      const times: Map<string, number> = require('./lib/lib/setupContextUtils.js').getFileModifiedMap(state)
      const read = new Set([...times.keys()].map(toPosix))
      const known = new Set([from, ...templates, ...inputs.files])
      const firstWords = firstWordsIn(state)
      if (!firstWords || [...read].some((file) => !known.has(file))) return void context.uncacheable()
      const { prefix, separator } = state.tailwindConfig
      // Before 3.4, rules may come in the order of first use. And a template that is left out adds nothing to the set.
      const isSet = minor >= 4 && templates.every((file) => read.has(file))
      const scan = { ...content, syntax: { prefix, separator }, firstWords, isSet }
      const digest = digestOf(context, scan, templates)
      if (changedSince(stampsOf(templates), startedAt)) context.uncacheable()
      return { ...scan, digest }
    },
    isCurrent: async ({ context }, scan) =>
      digestOf(context, scan, await templatesOf(context, scan)) === scan.digest,
  }
}

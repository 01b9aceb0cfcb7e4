// Runs the project's Tailwind 3 where no PostCSS config does, as its own command line would.
import { posix } from 'node:path'
import type { AcceptedPlugin } from 'postcss'
import { folderOf, isExistingFile } from '../../assets/file-url.ts'
import { absolutePath, isInside } from '../../base/files/paths.ts'
import { foldersUpToWorkspace } from '../../base/files/workspace.ts'
import type { Config } from '../../config/config.ts'
import { importUserFile } from '../../config/import-file.ts'
import type { StyleJob } from '../job.ts'
import { createCodeLoader } from '../loaded-code.ts'
import { loadCompiler } from '../preprocessors/compiler-package.ts'
import { runPostcss } from '../preprocessors/postcss.ts'
import type { Sheet } from '../sheet.ts'

const NAMES = ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts'].map((extension) => `tailwind.config.${extension}`)

type Content = unknown[] | { files?: unknown[]; relative?: boolean }
type TailwindConfig = { content?: Content }

export function createVersion3Compiler(): (job: StyleJob, sheet: Sheet) => Promise<Sheet> {
  const loadConfig = createCodeLoader<TailwindConfig>()
  return async (job, sheet) => {
    const { config } = job.context
    job.context.uncacheable()
    const tailwind = await loadCompiler<{ default(config: object): AcceptedPlugin }>(job, 'tailwindcss')
    const file = findConfig(job)
    const own = file
      ? await loadConfig(job, file, async () => {
          const { exports, dependencies } = await importUserFile(file, { resolveDirs: config.resolveDirs })
          return { value: exports.default as TailwindConfig, dependencies }
        })
      : {}
    const plugin = tailwind.default({ ...own, content: contentOf(config, own, file) })
    return runPostcss(job, sheet, { plugins: [plugin], options: {}, runsTailwind: true })
  }
}

/** The nearest above the stylesheet, such as Phoenix's `assets/tailwind.config.js`, or the one of Rails. */
function findConfig(job: StyleJob): string | undefined {
  const { projectDir, root } = job.context.config
  const folders: string[] = []
  for (
    let at = folderOf(job.context, job.id);
    at !== projectDir && isInside(projectDir, at);
    at = posix.dirname(at)
  ) {
    folders.push(at)
  }
  folders.push(root, projectDir, `${projectDir}/config`, ...foldersUpToWorkspace(projectDir))
  return folders
    .flatMap((folder) => NAMES.map((name) => `${folder}/${name}`))
    .find((file) => {
      job.context.addWatchFile(file)
      return isExistingFile(file)
    })
}

/** Tailwind takes paths from the folder that it is run in, which is the config's, or for Rails the project's. */
function contentOf({ projectDir, tailwind }: Config, { content = [] }: TailwindConfig, file = ''): Content {
  const { files = [], ...options } = Array.isArray(content) ? { files: content, relative: false } : content
  const folder = posix.dirname(file)
  const base = folder === `${projectDir}/config` && !options.relative ? projectDir : folder
  const globOf = (from: string, pattern: string): string =>
    pattern[0] === '!' ? `!${absolutePath(from, pattern.slice(1))}` : absolutePath(from, pattern)
  return {
    ...options,
    files: [
      ...files.map((entry) => (typeof entry === 'string' ? globOf(base, entry) : entry)),
      ...(tailwind ? tailwind.sources.map((source) => globOf(source.base, source.pattern)) : []),
    ],
  }
}

// Runs the project's Tailwind 3 where no PostCSS config does, as its own command line would.
import { posix } from 'node:path'
import type { AcceptedPlugin } from 'postcss'
import { folderOf, isExistingFile } from '../../assets/file-url.ts'
import { absolutePath, isInside } from '../../base/files/paths.ts'
import { foldersUpToWorkspace } from '../../base/files/workspace.ts'
import type { Config } from '../../config/config.ts'
import { importUserFile } from '../../config/import-file.ts'
import { loadCompiler } from '../../pipeline/project-compiler.ts'
import type { StyleJob } from '../job.ts'
import { createCodeLoader } from '../loaded-code.ts'
import { PLAIN_TRAITS, type Postcss, type PostcssSetup } from '../preprocessors/postcss-config.ts'
import { inputsOfTailwindCode } from './library.ts'
import { CONFIG_NAMES } from './versions.ts'

type Content = unknown[] | { files?: unknown[]; relative?: boolean }
type TailwindConfig = { content?: Content }

export function createVersion3Postcss(): Postcss {
  const loadConfig = createCodeLoader<TailwindConfig>()

  async function load(job: StyleJob): Promise<PostcssSetup> {
    const { config } = job.context
    const file = findConfig(job)
    const tailwind = await loadCompiler<{ default(config: object): AcceptedPlugin }>(job, 'tailwindcss')
    const own = file
      ? await loadConfig(job, file, async () => {
          const { exports, dependencies } = await importUserFile(file, { resolveDirs: config.resolveDirs })
          return {
            value: exports.default as TailwindConfig,
            dependencies,
            inputs: inputsOfTailwindCode(config, file),
          }
        })
      : {}
    return { plugins: [tailwind.default({ ...own, content: contentOf(config, own, file) })], options: {} }
  }

  return { ...PLAIN_TRAITS, runsTailwind: true, load }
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
    .flatMap((folder) => CONFIG_NAMES.map((name) => `${folder}/${name}`))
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

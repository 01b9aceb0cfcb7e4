import { posix } from 'node:path'
import { fail, messageOf } from '../../base/diagnostics/diagnostic.ts'
import { absolutePath, toPosix } from '../../base/files/paths.ts'
import { locatorOf, type StyleJob } from '../job.ts'
import { compiledSheet, type Sheet } from '../sheet.ts'
import { rebaseCompiled } from '../urls/rebase-urls.ts'
import { loadCompiler } from './compiler-package.ts'
import { createPartials, type Dialect, type Partials } from './partials.ts'

/** Stylus ships no types. */
interface Renderer {
  define(name: string, value: unknown): void
  render(): string
  sourcemap: { sources: string[]; mappings: string }
}

interface StylusOptions {
  paths?: string[]
  imports?: string[]
  define?: Record<string, unknown>
  use?: unknown
}

const STYLUS: Dialect = { field: 'stylus', spellings: (path) => [path] }

export async function compileStylus(job: StyleJob, sheet: Sheet): Promise<Sheet> {
  const { context } = job
  const { css, projectDir } = context.config
  const { additionalData: _, ...given } = css.preprocessorOptions.styl ?? css.preprocessorOptions.stylus ?? {}
  const own = given as StylusOptions
  const stylus = await loadCompiler<{ default(code: string, options: object): Renderer }>(job, 'stylus')
  const partials = createPartials(job, sheet, STYLUS)
  // Stylus finds files by itself, also by globs, and tells nothing of the places that it tried.
  context.uncacheable()

  // It lists here each file that it imports.
  const imported: { path: string }[] = []
  const renderer = stylus.default(partials.root.code, {
    ...own,
    filename: partials.rootFile,
    paths: [
      ...(own.paths ?? []).map((path) => absolutePath(projectDir, path)),
      ...packageFolders(partials.rootFile),
    ],
    imports: [...(own.imports ?? [])],
    _imports: imported,
    cache: false,
    sourcemap: { comment: false, basePath: projectDir },
  })
  for (const [name, value] of Object.entries(own.define ?? {})) renderer.define(name, value)
  let code: string
  try {
    code = renderer.render()
  } catch (error) {
    failAt(job, partials, error)
  } finally {
    for (const { path } of imported) context.addWatchFile(absolutePath(path))
  }
  const compiled = compiledSheet(partials.root, code, renderer.sourcemap, (source) =>
    partials.read(absolutePath(projectDir, source)),
  )
  return rebaseCompiled(job, compiled, [...partials.sheets.values()])
}

function packageFolders(path: string): string[] {
  const folder = posix.dirname(path)
  return folder === path ? [] : [posix.join(folder, 'node_modules'), ...packageFolders(folder)]
}

/** Its message is the place, an excerpt, an empty line and the cause. */
function failAt(job: StyleJob, partials: Partials, error: unknown): never {
  const message = messageOf(error)
  const [, file, line, column, cause] = /^(.+):(\d+):(\d+)\n[^]*?\n\n(.+)/.exec(message) ?? []
  if (!file) return fail('stylus-error', message, { file: partials.rootFile })
  const locator = locatorOf(job, partials.read(absolutePath(toPosix(file))))
  return fail('stylus-error', cause, locator.atLine(Number(line) - 1, Number(column) - 1))
}

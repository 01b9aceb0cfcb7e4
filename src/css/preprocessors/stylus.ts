import { posix } from 'node:path'
import { fail, messageOf } from '../../base/diagnostics/diagnostic.ts'
import { isPlainData } from '../../base/files/json.ts'
import { absolutePath, toPosix } from '../../base/files/paths.ts'
import { loadCompiler } from '../../pipeline/project-compiler.ts'
import { packageHolders } from '../../resolve/manifests.ts'
import { locatorOf, type StyleJob } from '../job.ts'
import { compiledSheet, type Sheet } from '../sheet.ts'
import { rebaseCompiled } from '../urls/rebase-urls.ts'
import { createPartials, type Dialect, type Partials } from './partials.ts'
import { type Lookups, withWatchedLookups } from './stylus-lookups.ts'
import { type Parsing, withKeptTrees } from './stylus-trees.ts'

/** Stylus ships no types. */
interface Stylus extends Parsing {
  (code: string, options: object): Renderer
  utils: Lookups
}

interface Renderer {
  define(name: string, value: unknown): void
  render(): string
  sourcemap: { sources: string[]; mappings: string }
}

interface StylusOptions {
  paths?: string[]
  imports?: string[]
  define?: Record<string, unknown>
}

const STYLUS: Dialect = { field: 'stylus', spellings: (path) => [path] }

export async function compileStylus(job: StyleJob, sheet: Sheet): Promise<Sheet> {
  const { context } = job
  const { css, projectDir, resolveDirs } = context.config
  const { additionalData: _, ...given } = css.preprocessorOptions.styl ?? css.preprocessorOptions.stylus ?? {}
  const own = given as StylusOptions
  const { default: stylus } = await loadCompiler<{ default: Stylus }>(job, 'stylus')
  const partials = createPartials(job, sheet, STYLUS)
  if (!isPlainData(given)) context.uncacheable()

  const renderer = stylus(partials.root.code, {
    ...own,
    filename: partials.rootFile,
    paths: [
      ...(own.paths ?? []).map((path) => absolutePath(projectDir, path)),
      // Stylus tries the last first.
      ...packageHolders(posix.dirname(partials.rootFile), resolveDirs).toReversed(),
    ],
    imports: [...(own.imports ?? [])],
    sourcemap: { comment: false, basePath: projectDir },
  })
  for (const [name, value] of Object.entries(own.define ?? {})) renderer.define(name, value)
  let code: string
  try {
    code = withWatchedLookups(context, stylus.utils, () => withKeptTrees(stylus, () => renderer.render()))
  } catch (error) {
    failAt(job, partials, error)
  }
  const compiled = compiledSheet(partials.root, code, renderer.sourcemap, (source) =>
    partials.read(absolutePath(projectDir, source)),
  )
  return rebaseCompiled(job, compiled, [...partials.sheets.values()])
}

/** Its message is the place, an excerpt, an empty line and the cause. */
function failAt(job: StyleJob, partials: Partials, error: unknown): never {
  const message = messageOf(error)
  const [, file, line, column, cause] = /^(.+):(\d+):(\d+)\n[^]*?\n\n(.+)/.exec(message) ?? []
  if (!file) return fail('stylus-error', message, { file: partials.rootFile })
  const locator = locatorOf(job, partials.read(absolutePath(toPosix(file))))
  return fail('stylus-error', cause, locator.atLine(Number(line) - 1, Number(column) - 1))
}

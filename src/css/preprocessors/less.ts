import { fail, messageOf, VoltError } from '../../base/diagnostics/diagnostic.ts'
import { absolutePath, extensionOf, toPosix } from '../../base/files/paths.ts'
import { loadCompiler } from '../../pipeline/project-compiler.ts'
import { locatorOf, type StyleJob } from '../job.ts'
import { compiledSheet, type Sheet } from '../sheet.ts'
import { rebaseCompiled } from '../urls/rebase-urls.ts'
import { createPartials, type Dialect, type Partials } from './partials.ts'

interface LoadOptions {
  ext?: string
  rawBuffer?: boolean
  syncImport?: boolean
  paths?: string[]
}

interface FileManager {
  loadFile(name: string, folder: string, options: LoadOptions, environment: unknown): unknown
}

/** Less ships no types. */
interface Less {
  render(code: string, options: object): Promise<{ css: string; map?: string; imports: string[] }>
  FileManager: new () => FileManager
}

interface LessError {
  filename?: string
  line?: number | null
  column?: number
}

const LESS: Dialect = {
  field: 'less',
  spellings: (path) => (/^\.(?:less|css)$/.test(extensionOf(path)) ? [path] : [`${path}.less`]),
}

/** Inline JavaScript has only the globals to reach out with. Ant Design's, which computes colours, uses none of these. */
const READS_OUTSIDE = /\b(?:process|require|global|globalThis|Bun|Date|eval)\b|\b(?:import|Function)\(/

function hasScriptThatReads({ code }: Sheet): boolean {
  return code.includes('`') && READS_OUTSIDE.test(code.slice(code.indexOf('`'), code.lastIndexOf('`')))
}

export async function compileLess(job: StyleJob, sheet: Sheet): Promise<Sheet> {
  const { config } = job.context
  const { additionalData: _, ...given } = config.css.preprocessorOptions.less ?? {}
  const own = given as { paths?: string[]; plugins?: unknown[]; javascriptEnabled?: boolean }
  const { default: less } = await loadCompiler<{ default: Less }>(job, 'less')
  const partials = createPartials(job, sheet, LESS)
  const manager = createFileManager(job, less, partials)
  const install = (_less: Less, plugins: { addFileManager(manager: FileManager): void }): void =>
    plugins.addFileManager(manager)
  if (own.plugins?.length) job.context.uncacheable()

  const options = {
    ...own,
    filename: partials.rootFile,
    paths: own.paths?.map((path) => absolutePath(config.projectDir, path)) ?? [],
    plugins: [{ install }, ...(own.plugins ?? [])],
    sourceMap: { disableSourcemapAnnotation: true, sourceMapBasepath: '' },
  }
  const result = await partials
    .compile(() => less.render(partials.root.code, options))
    .catch((error: unknown) => {
      if (error instanceof VoltError) throw error
      const { filename = '', line, column = 0 } = error as LessError
      const input = partials.sheets.get(toPosix(filename))
      const place =
        input && line ? locatorOf(job, input).atLine(line - 1, column) : { file: partials.rootFile }
      return fail('less-error', messageOf(error), place)
    })
  if (own.javascriptEnabled && [...partials.sheets.values()].some(hasScriptThatReads))
    job.context.uncacheable()
  const map = result.map ? JSON.parse(result.map) : { sources: [], mappings: '' }
  const compiled = compiledSheet(partials.root, result.css, map, (source) =>
    partials.sheets.get(toPosix(source)),
  )
  return rebaseCompiled(job, compiled, [...partials.sheets.values()])
}

function createFileManager(job: StyleJob, less: Less, partials: Partials): FileManager {
  const manager = new less.FileManager()
  const loadByDefault = manager.loadFile.bind(manager)
  manager.loadFile = (name, folder, options, environment) => {
    if (options.rawBuffer || options.ext === '.js') {
      // `data-uri()` and `@plugin` read what no stylesheet is.
      job.context.uncacheable()
      job.context.addWatchFile(absolutePath(folder, name))
      return loadByDefault(name, folder, options, environment)
    }
    const bases = [folder, ...(options.paths ?? [])]
    const file =
      bases.map((base) => partials.findPath(absolutePath(base, name))).find(Boolean) ??
      partials.findNamed(name, absolutePath(folder, 'importer.less'))
    if (file === undefined) return loadByDefault(name, folder, options, environment)
    const loaded = { filename: file, contents: partials.read(file).code }
    return options.syncImport ? loaded : Promise.resolve(loaded)
  }
  return Object.assign(manager, { supports: (name: string) => !/^(?:https?:)?\/\//i.test(name) })
}

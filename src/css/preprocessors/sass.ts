import { fileURLToPath, pathToFileURL } from 'node:url'
import type * as Sass from 'sass'
import { fail, messageOf, VoltError, warningOf } from '../../base/diagnostics/diagnostic.ts'
import { absolutePath, extensionOf, isInPackage, toPosix } from '../../base/files/paths.ts'
import type { MaybePromise } from '../../base/maybe-promise.ts'
import { loadCompiler } from '../../pipeline/project-compiler.ts'
import { findProjectPackage } from '../../resolve/project-package.ts'
import { locatorOf, type Place, type StyleJob } from '../job.ts'
import { compiledSheet, type Sheet } from '../sheet.ts'
import { isTailwindSheet } from '../tailwind/detection.ts'
import { rebaseCompiled } from '../urls/rebase-urls.ts'
import { createPartials, type Dialect, type Partials } from './partials.ts'
import { type LegacySass, renderLegacy, type SassOutput } from './sass-legacy.ts'
import { compileEmbedded, inTurn } from './sass-process.ts'

const SYNTAXES: Record<string, Sass.Syntax | undefined> = {
  '.scss': 'scss',
  '.sass': 'indented',
  '.css': 'css',
}

/** The scheme of an import that is left for the steps after Sass: Tailwind, where it is not installed. */
const DEFERRED = 'volt:'

const SASS: Dialect = {
  field: 'sass',
  spellings(path, fromImport) {
    // `@import` prefers a file such as `_a.import.scss`, which `@use` never sees.
    const marks = fromImport ? ['.import', ''] : ['']
    const own = SYNTAXES[extensionOf(path)] && extensionOf(path)
    const stems = own ? [path.slice(0, -own.length)] : [path, `${path}/index`]
    const endings = marks.flatMap((mark) =>
      (own ? [own] : Object.keys(SYNTAXES)).map((ending) => mark + ending),
    )
    return stems.flatMap((stem) =>
      endings.flatMap((ending) => [stem + ending, stem.replace(/[^/]*$/, '_$&') + ending]),
    )
  },
}

export async function compileSass(job: StyleJob, sheet: Sheet, language: 'scss' | 'sass'): Promise<Sheet> {
  const { config } = job.context
  const { additionalData: _, ...given } = config.css.preprocessorOptions[language] ?? {}
  const own = given as Sass.Options<'async'> & { includePaths?: string[]; importer?: unknown; api?: string }
  const isEmbedded =
    findProjectPackage(config, ['sass-embedded', 'sass'], job.id)?.specifier === 'sass-embedded'
  const sass = await loadCompiler<typeof Sass & LegacySass>(job, isEmbedded ? 'sass-embedded' : 'sass')
  const partials = createPartials(job, sheet, SASS)
  const loadPaths = (own.loadPaths ?? own.includePaths ?? []).map((path) =>
    absolutePath(config.projectDir, path),
  )
  const importer = createImporter(partials, loadPaths)
  const options = {
    logger: createLogger(job, partials),
    verbose: true,
    ...own,
    url: pathToFileURL(partials.rootFile),
    syntax: SYNTAXES[`.${language}`],
    importer,
    importers: [...(own.importers ?? []), importer],
    loadPaths: [],
    style: 'expanded',
    charset: false,
    sourceMap: true,
  } satisfies Sass.StringOptions<'async'>

  const runsUserCode = Boolean(own.importers?.length || own.importer || own.functions)
  // Importers and functions are written for one API or the other, and Vite 6 changed the default.
  const api = own.api ?? ((config.viteMajor ?? 8) < 6 ? 'legacy' : 'modern')
  const wantsLegacy = Boolean(own.importer || (own.functions && api === 'legacy'))
  const isLegacy = !('compileString' in sass) || (wantsLegacy && 'render' in sass)
  if (runsUserCode) job.context.uncacheable()
  // The JavaScript compiler is twice as fast when it need not wait for anything.
  const mayWait = isEmbedded || runsUserCode
  function run(): MaybePromise<SassOutput> {
    if (isLegacy) {
      const { logger } = options
      const legacyOptions = {
        logger,
        silenceDeprecations: ['legacy-js-api'],
        ...own,
        includePaths: loadPaths,
        indentedSyntax: language === 'sass',
      }
      const render = (): Promise<SassOutput> => renderLegacy(sass, partials, legacyOptions, mayWait)
      return isEmbedded ? inTurn(render) : render()
    }
    if (isEmbedded) return compileEmbedded(sass, partials.root.code, options)
    if (mayWait) return sass.compileStringAsync(partials.root.code, options)
    return sass.compileString(partials.root.code, options as Sass.StringOptions<'sync'>)
  }
  const result = await partials.compile(run).catch((error: unknown) => {
    if (error instanceof VoltError) throw error
    const { sassMessage = messageOf(error), sassStack = '', span } = error as Partial<Sass.Exception>
    const frames = sassStack.trim().split('\n').slice(1)
    const notes = frames.map((frame) => `From ${frame.trim().replace(/\s{2,}/, ', ')}`)
    return fail('sass-error', sassMessage, { ...placeOf(job, partials, span), notes })
  })
  // The user's own importers may have loaded more.
  for (const file of result.loadedUrls.filter(({ protocol }) => protocol === 'file:').map(pathOf))
    if (file !== partials.rootFile) job.context.addWatchFile(file)
  const compiled = compiledSheet(partials.root, result.css, result.sourceMap!, (source) =>
    source.startsWith('file:') ? partials.read(pathOf(source)) : undefined,
  )
  return rebaseCompiled(job, compiled, [...partials.sheets.values()])
}

function pathOf(url: URL | string): string {
  return toPosix(fileURLToPath(url.toString()))
}

function createImporter(partials: Partials, loadPaths: string[]): Sass.Importer<'sync'> {
  function find(url: string, importer: string, fromImport: boolean): string | undefined {
    // Sass first asks for an import as a URL relative to its file, and then as it was written.
    if (url.startsWith('file:')) return partials.findPath(pathOf(url), fromImport)
    const specifier = decodeURI(url)
    for (const folder of loadPaths) {
      const file = partials.findPath(absolutePath(folder, specifier), fromImport)
      if (file) return file
    }
    return partials.findNamed(specifier, importer, fromImport)
  }
  return {
    canonicalize(url, { containingUrl, fromImport }) {
      const file = find(
        url,
        containingUrl?.protocol === 'file:' ? pathOf(containingUrl) : partials.rootFile,
        fromImport,
      )
      if (file !== undefined) return pathToFileURL(file)
      return isTailwindSheet(url) ? new URL(DEFERRED + url) : null
    },
    load(url) {
      if (url.protocol === DEFERRED) return { contents: `@import "${url.pathname}";`, syntax: 'css' }
      const file = pathOf(url)
      return {
        contents: partials.read(file).code,
        syntax: SYNTAXES[extensionOf(file)] ?? 'scss',
        sourceMapUrl: url,
      }
    },
  }
}

function createLogger(job: StyleJob, partials: Partials): Sass.Logger {
  const told = new Set<string>()
  return {
    warn(message, { deprecation, span }) {
      const [summary, ...notes] = message.split('\n\n')
      // Users cannot update the syntax of a package, and need to hear only once of their own.
      if (told.has(summary) || (deprecation && isInPackage(span?.url?.pathname ?? ''))) return
      told.add(summary)
      job.context.warn(warningOf('sass-warning', summary, { ...placeOf(job, partials, span), notes }))
    },
    debug(message, { span }) {
      job.context.warn(warningOf('sass-debug', message, placeOf(job, partials, span)))
    },
  }
}

function placeOf(job: StyleJob, partials: Partials, span: Sass.SourceSpan | undefined): Place {
  if (span?.url?.protocol !== 'file:') return { file: partials.rootFile }
  const { start, end } = span
  return locatorOf(job, partials.read(pathOf(span.url))).atLine(
    start.line,
    start.column,
    end.offset - start.offset,
  )
}

import type { DecodedSourceMap } from 'tailwindcss'
import { folderOf } from '../../assets/file-url.ts'
import { fail } from '../../base/diagnostics/diagnostic.ts'
import { absolutePath } from '../../base/files/paths.ts'
import { hashOf } from '../../base/hash.ts'
import type { SourceMap } from '../../base/sourcemap/source-map.ts'
import { applyAliases } from '../../resolve/aliases.ts'
import { createNodeResolver, resolveForNode } from '../../resolve/project-package.ts'
import type { ImportGraph } from '../imports/import-graph.ts'
import { printImport } from '../imports/import-rule.ts'
import type { StyleFile } from '../imports/inline-imports.ts'
import type { StyleJob } from '../job.ts'
import { type CodeLoader, createCodeLoader } from '../loaded-code.ts'
import { createSheetMapper, editSheet, type Sheet } from '../sheet.ts'
import { escapeName, quote } from '../tokens.ts'
import { findOwnTailwind } from './detection.ts'
import { explainTailwindError, findText } from './errors.ts'
import { loadExtension, loadTailwind, type TailwindLibrary } from './library.ts'
import { sourcesOf } from './sources.ts'
import type { Templates } from './templates.ts'

export type TailwindCompiler = (job: StyleJob, graph: ImportGraph) => Promise<Sheet>

export interface TailwindOptions {
  /** Whether the project folder is scanned where a stylesheet has no `source()`. */
  detectsSources: boolean
}

type Compiled = Awaited<ReturnType<TailwindLibrary['compile']>>

/** What one call has to work with. */
interface Run {
  job: StyleJob
  ownCopy: string | undefined
  loadCode: CodeLoader<unknown>
}

/** A stylesheet's compiler, which lives for as long as its files and plugins stay as they are. */
interface SheetCompiler {
  key: string
  /** What Tailwind reads, the root first. */
  sheets: Sheet[]
  /** Its plugins and configs, by file. */
  extensions: Map<string, unknown>
  compiled: Compiled
  templates?: Templates
  output?: Sheet
}

/** Tailwind's `Features.Utilities`, which its types declare but its code does not export. */
const HAS_UTILITIES = 16

export function createTailwindCompiler(
  { detectsSources }: TailwindOptions = { detectsSources: true },
): TailwindCompiler {
  const compilers = new Map<string, SheetCompiler>()
  const loadCode = createCodeLoader<unknown>()

  return async (job, graph) => {
    const { id } = graph.root.sheet
    const run: Run = { job, ownCopy: await findOwnTailwind(job), loadCode }
    const files = [...graph.files.values()]
    const key = hashOf(
      run.ownCopy ?? '',
      ...files.flatMap(({ sheet }) => [sheet.id, sheet.code, sheet.map?.mappings ?? '']),
    )
    const last = compilers.get(id)
    const kept = last?.key === key && (await hasSameExtensions(run, last)) ? last : undefined
    const sheets = kept?.sheets ?? files.map((file) => numberImports(file, files))
    try {
      const compiler = kept ?? { key, sheets, ...(await compile(run, sheets)) }
      if (!(compiler.compiled.features & HAS_UTILITIES)) return build(compiler, [])
      const output = await scanAndBuild(run, compiler, detectsSources)
      compilers.set(id, compiler)
      return output
    } catch (error) {
      compilers.delete(id)
      throw explainTailwindError(job, error, sheets)
    }
  }
}

/** Volt has found and read the files already, so each import names its file by number. */
function numberImports({ sheet, imports }: StyleFile, files: StyleFile[]): Sheet {
  const edits = [...imports.values()].map(({ rule: { node, start, end, conditions }, file, remote }) => {
    if (file) return { start, end, text: ` ${quote(String(files.indexOf(file)))} ` }
    return {
      start: node.start,
      end: node.end,
      text: remote === undefined ? '' : printImport(remote, [conditions]),
    }
  })
  return editSheet(sheet, edits)
}

function useExtension({ job, ownCopy, loadCode }: Run, file: string): Promise<unknown> {
  return loadCode(job, file, () => loadExtension(job.context.config, file, ownCopy))
}

async function hasSameExtensions(run: Run, { extensions }: SheetCompiler): Promise<boolean> {
  for (const [file, value] of extensions) {
    if ((await useExtension(run, file).catch(() => undefined)) !== value) return false
  }
  return true
}

/** To Tailwind's parser, a carriage return on its own is no white space. */
function withLineFeeds(code: string): string {
  return code.replace(/\r(?!\n)/g, '\n')
}

async function compile(run: Run, sheets: Sheet[]): Promise<Pick<SheetCompiler, 'compiled' | 'extensions'>> {
  const { job } = run
  const { config } = job.context
  const library = await loadTailwind(config, run.ownCopy)
  const extensions = new Map<string, unknown>()
  const compiled = await library.compile(withLineFeeds(sheets[0].code), {
    base: folderOf(job.context, sheets[0].id),
    from: sheets[0].id,
    async loadStylesheet(number) {
      const { id, code } = sheets[Number(number)]
      return { path: id, base: folderOf(job.context, id), content: withLineFeeds(code) }
    },
    async loadModule(specifier, base) {
      const importer = `${base}/stylesheet.css`
      const aliased = applyAliases(config.aliases, specifier)
      const file = resolveForNode(config, aliased, importer)
      if (!file) {
        job.context.addWatchFile(absolutePath(base, aliased))
        const { code, message, notes } = createNodeResolver(config).explain(aliased, importer, 'import')
        fail(code, message, { ...findText(job, [specifier], sheets), notes })
      }
      extensions.set(file, await useExtension(run, file))
      return { path: file, base: folderOf(job.context, file), module: extensions.get(file) as object }
    },
  })
  return { compiled, extensions }
}

async function scanAndBuild(run: Run, compiler: SheetCompiler, detectsSources: boolean): Promise<Sheet> {
  const { context } = run.job
  // Which files count depends on .gitignore files too, and checking them all would cost as much as the scan.
  context.uncacheable()
  const { createTemplates } = await import('./templates.ts')
  compiler.templates ??= createTemplates(sourcesOf(context.config, compiler.compiled, detectsSources))
  const { templates, output } = compiler
  let candidates = templates.scan()
  for (const glob of templates.globs()) context.addWatchGlob(glob)

  // A compiler never forgets a class. That is harmless in dev, but a rebuild must equal a clean build.
  if (output && context.config.command === 'build') {
    const lost = new Set(templates.findLost())
    candidates = candidates.filter((candidate) => !lost.has(candidate))
    if ([...lost].some((candidate) => mentions(output.code, candidate))) {
      Object.assign(compiler, await compile(run, compiler.sheets))
    }
  }
  return build(compiler, candidates)
}

function mentions(css: string, candidate: string): boolean {
  return css.includes(candidate.startsWith('--') ? candidate : `.${escapeName(candidate)}`)
}

function build(compiler: SheetCompiler, candidates: string[]): Sheet {
  const { compiled, sheets, output } = compiler
  const code = compiled.build(candidates)
  if (code === output?.code) return output
  // Versions before 4.1.6 make no maps.
  const decoded = 'buildSourceMap' in compiled ? compiled.buildSourceMap().mappings : []
  return (compiler.output = { id: sheets[0].id, code, map: traceMap(sheets, decoded) })
}

function traceMap(sheets: Sheet[], mappings: DecodedSourceMap['mappings']): SourceMap {
  const byId = new Map(sheets.map((sheet) => [sheet.id, sheet]))
  const mapper = createSheetMapper(sheets[0])
  for (const { generatedPosition: to, originalPosition: from } of mappings) {
    const sheet = byId.get(from?.source.url ?? '')
    if (sheet && from) mapper.add(to.line - 1, to.column, sheet, from.line - 1, from.column)
  }
  return mapper.finish()
}

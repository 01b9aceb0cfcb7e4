import type { DecodedSourceMap } from 'tailwindcss'
import { folderOf } from '../../assets/file-url.ts'
import { fail } from '../../base/diagnostics/diagnostic.ts'
import { absolutePath, portableId } from '../../base/files/paths.ts'
import { hashOf } from '../../base/hash.ts'
import type { SourceMap } from '../../base/sourcemap/source-map.ts'
import type { Config } from '../../config/config.ts'
import { cached, cachedByFile } from '../../pipeline/cached.ts'
import type { PluginContext } from '../../pipeline/plugin.ts'
import { applyAliases } from '../../resolve/aliases.ts'
import { createNodeResolver, resolveForNode } from '../../resolve/project-package.ts'
import type { ImportGraph } from '../imports/import-graph.ts'
import { printImport } from '../imports/import-rule.ts'
import type { StyleFile } from '../imports/inline-imports.ts'
import type { StyleJob } from '../job.ts'
import { type CodeLoader, createCodeLoader } from '../loaded-code.ts'
import { createSheetMapper, editSheet, type Sheet } from '../sheet.ts'
import { escapeName, quote } from '../tokens.ts'
import { cachedBuild } from './cached-build.ts'
import { findOwnTailwind } from './detection.ts'
import { explainTailwindError, findText } from './errors.ts'
import { loadExtension, loadTailwind, type TailwindLibrary } from './library.ts'
import { type SheetSources, sourcesOf } from './sources.ts'
import type { Templates } from './templates.ts'

export type TailwindCompiler = (job: StyleJob, graph: ImportGraph) => Promise<Sheet>

export interface TailwindOptions {
  /** Whether the project folder is scanned where a stylesheet has no `source()`. */
  detectsSources: boolean
}

type CompileOptions = Parameters<TailwindLibrary['compile']>[1]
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
  /** Its plugins and configs, by file. */
  extensions: Map<string, unknown>
  compiled: Compiled
  /** All that it has been given. It never forgets a class. */
  candidates: Set<string>
  output?: Sheet
}

/** Tailwind's `Features.Utilities`, which its types declare but its code does not export. */
const HAS_UTILITIES = 16

/**
 * The result depends on the stylesheet, what that loads, and the set of classes. So there are two cached steps,
 * and Tailwind itself is loaded only if one of them has to run: where to look for classes, and the CSS for those found.
 */
export function createTailwindCompiler(
  { detectsSources }: TailwindOptions = { detectsSources: true },
): TailwindCompiler {
  const compilers = new Map<string, SheetCompiler>()
  const scanners = new Map<string, { key: string; templates: Templates }>()
  const loadCode = createCodeLoader<unknown>()

  async function scan(
    { context }: StyleJob,
    id: string,
    key: string,
    sheetSources: SheetSources,
  ): Promise<string[]> {
    // Which files count depends on .gitignore files too, so the module as a whole is looked at in every build.
    context.uncacheable()
    const { createTemplates } = await import('./templates.ts')
    if (scanners.get(id)?.key !== key)
      scanners.set(id, {
        key,
        templates: createTemplates(sourcesOf(context.config, sheetSources, detectsSources)),
      })
    const { templates } = scanners.get(id)!
    const candidates = templates.scan((file, extract) => cachedByFile(context, 'templates', file, extract))
    for (const glob of templates.globs()) context.addWatchGlob(glob)
    return candidates
  }

  return async (job, graph) => {
    const { id } = graph.root.sheet
    const ownCopy = await findOwnTailwind(job)
    const files = [...graph.files.values()]
    const { projectDir } = job.context.config
    const inputs = files.flatMap(({ sheet }) => [
      portableId(projectDir, sheet.id),
      sheet.code,
      sheet.map?.mappings ?? '',
    ])
    const key = hashOf(ownCopy ?? '', ...inputs)
    let numbered: Sheet[] | undefined
    const sheets = (): Sheet[] => (numbered ??= files.map((file) => numberImports(file, files)))

    async function runOf(context: PluginContext): Promise<Run> {
      return { job: { ...job, context }, ownCopy: await findOwnTailwind({ ...job, context }), loadCode }
    }

    async function compilerFor(context: PluginContext, candidates?: string[]): Promise<SheetCompiler> {
      const run = await runOf(context)
      const last = compilers.get(id)
      const isKept =
        last?.key === key &&
        (await hasSameExtensions(run, last)) &&
        !(candidates && keepsLostClass(context.config, last, candidates))
      if (!isKept) compilers.set(id, { key, candidates: new Set(), ...(await compile(run, sheets())) })
      return compilers.get(id)!
    }

    try {
      const sheetSources = await cached(
        job.context,
        { name: "Tailwind's sources", key: inputs },
        async (context) => {
          const { features, root, sources } = (await compilerFor(context)).compiled
          return features & HAS_UTILITIES ? { root, sources } : null
        },
      )
      const candidates = sheetSources ? await scan(job, id, JSON.stringify(sheetSources), sheetSources) : []
      const output = await cachedBuild(job, inputs, candidates, {
        async build(context) {
          const compiler = await compilerFor(context, candidates)
          // A dev server's compiler may hold more classes than these, which must not reach a later one.
          if (context.config.command === 'dev' && compiler.candidates.size > 0) context.uncacheable()
          return build(compiler, sheets(), candidates)
        },
        // A compiler that is at hand answers sooner than the names are found.
        listUtilities: async (context) =>
          compilers.has(id) ? undefined : listUtilities(await runOf(context), sheets()),
      })
      // Many components may each have a block with `@apply`, and such a compiler is of no further use.
      if (!sheetSources) compilers.delete(id)
      return output
    } catch (error) {
      compilers.delete(id)
      throw explainTailwindError(job, error, sheets())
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
  const library = await loadTailwind(run.job.context.config, run.ownCopy)
  const extensions = new Map<string, unknown>()
  const compiled = await library.compile(withLineFeeds(sheets[0].code), optionsOf(run, sheets, extensions))
  return { compiled, extensions }
}

/** Tailwind has this for editors, and may take it away. */
async function listUtilities(run: Run, sheets: Sheet[]): Promise<string[] | undefined> {
  const library = await loadTailwind(run.job.context.config, run.ownCopy)
  const system = await library.__unstable__loadDesignSystem?.(
    withLineFeeds(sheets[0].code),
    optionsOf(run, sheets),
  )
  const names = (['static', 'functional'] as const).flatMap((kind) => system?.utilities?.keys?.(kind) ?? [])
  return names.includes('flex') && names.includes('mt') ? names : undefined
}

/** `extensions` takes the plugins and configs that are loaded. */
function optionsOf(run: Run, sheets: Sheet[], extensions = new Map<string, unknown>()): CompileOptions {
  const { job } = run
  const { config } = job.context
  return {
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
  }
}

/** A class that has gone does no harm in dev, but a rebuild must equal a clean build. */
function keepsLostClass(
  { command }: Config,
  { candidates: given, output }: SheetCompiler,
  candidates: string[],
): boolean {
  if (!output || command !== 'build') return false
  const present = new Set(candidates)
  return [...given].some((candidate) => !present.has(candidate) && mentions(output.code, candidate))
}

function mentions(css: string, candidate: string): boolean {
  return css.includes(candidate.startsWith('--') ? candidate : `.${escapeName(candidate)}`)
}

function build(compiler: SheetCompiler, sheets: Sheet[], candidates: string[]): Sheet {
  const { compiled, output } = compiler
  for (const candidate of candidates) compiler.candidates.add(candidate)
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

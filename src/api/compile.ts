import { fail } from '../diagnostics/diagnostic.ts'
import { portableId, withoutQuery } from '../files/paths.ts'
import { createCompiler } from '../graph/compiler.ts'
import { resolveHelper } from '../graph/helper-modules.ts'
import type { CompiledModule } from '../graph/module.ts'
import { createLoaderFinder, isScriptLoader } from '../pipeline/loaders.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { Plugin } from '../pipeline/plugin.ts'
import { mapOf } from '../print/writer-map.ts'
import { copy, createWriter, replace, textOf } from '../print/writer.ts'
import { SITE_KIND_MASK, SITE_SIZE, SiteKind } from '../summary/summary.ts'
import { bundleInMemory, withSources, type BundleResult } from './bundle.ts'
import type { InlineConfig } from './inline-config.ts'

export type CompileOptions = Omit<InlineConfig, 'entry'>
export type CompileResult = Omit<BundleResult, 'files'>

/** Whether an import was written by Volt: a part of the same component, a helper or a virtual module. */
function isInternal(specifier: string, importer: string): boolean {
  const isOwnPart =
    specifier.includes('?') && withoutQuery(importer).endsWith(withoutQuery(specifier).slice(1))
  return isOwnPart || /^(?:\0|volt:)/.test(specifier) || resolveHelper(specifier, importer) !== undefined
}

/** A stylesheet's `@import`s are still inlined, since Sass and Tailwind cannot do without them. */
const keepImports: Plugin = {
  name: 'volt:keep-imports',
  enforce: 'pre',
  resolve: (specifier, importer, { kind }) =>
    importer === undefined || kind === 'style' || isInternal(specifier, importer) ? undefined : false,
}

export async function compile(
  file: string,
  source: string,
  options: CompileOptions = {},
): Promise<CompileResult> {
  if (typeof file !== 'string') fail('invalid-argument', "compile() takes a file's name, and then its source")
  const config: InlineConfig = {
    minify: false,
    sourcemap: 'hidden',
    ...options,
    entry: { module: file },
    plugins: [keepImports, options.plugins],
  }
  if (config.sourcemap === true) config.sourcemap = 'hidden'
  return withSources([[file, source]], config, async (pipeline) => {
    const { code, map, css, warnings } = (await compileAlone(pipeline)) ?? (await bundleInMemory(pipeline))
    return { code, map, css, warnings }
  })
}

/** A script that needs no linking keeps its form, and the declarations that it does not export. */
async function compileAlone(pipeline: Pipeline): Promise<CompileResult | undefined> {
  const { minify, format, sourcemap, entries, root } = pipeline.config
  const loader = createLoaderFinder(pipeline.config)(entries[0].path)
  if (loader !== 'json' && !isScriptLoader(loader)) return undefined
  if (minify || format !== 'esm' || sourcemap === 'inline') return undefined
  const compiler = createCompiler(pipeline)
  try {
    await pipeline.run('buildStart', { input: [entries[0].path] })
    const module = await compiler.compile(entries[0].path)
    const { id, source, summary, warnings } = module
    if (source.style || source.emitted.length > 0) return undefined
    if (summary.records.some(({ specifier }) => isInternal(specifier, id))) return undefined
    await pipeline.run('buildEnd')
    await pipeline.run('closeBundle')
    const { code, map } = printWithDefines(module)
    const sources = map.sources.map((path) => portableId(root, path))
    return { code, map: sourcemap ? { ...map, sources } : null, css: '', warnings }
  } finally {
    await compiler.close()
  }
}

function printWithDefines(module: CompiledModule): { code: string; map: NonNullable<CompileResult['map']> } {
  const { code, sites, texts } = module.summary
  const writer = createWriter()
  let copied = 0
  for (let at = 0; at < sites.length; at += SITE_SIZE) {
    if ((sites[at] & SITE_KIND_MASK) !== SiteKind.Text) continue
    const [start, end, text] = sites.subarray(at + 1, at + 4)
    copy(writer, module, copied, start)
    replace(writer, module, start, end, texts[text])
    copied = end
  }
  copy(writer, module, copied, code.length)
  return { code: textOf(writer), map: mapOf(writer) }
}

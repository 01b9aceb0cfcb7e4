import { fail } from '../base/diagnostics/diagnostic.ts'
import { absolutePath, isRelative, portableId, withoutQuery } from '../base/files/paths.ts'
import type { CompiledModule } from '../compile/compiled-module.ts'
import { copy, createWriter, replace, textOf, type Writer } from '../compile/print/writer.ts'
import { mapOf } from '../compile/print/writer-map.ts'
import { SITE_SIZE, SiteKind, siteKind } from '../compile/summary/summary.ts'
import type { Config } from '../config/config.ts'
import { renderStyles } from '../css/render-styles.ts'
import { createCompiler } from '../graph/compiler.ts'
import { resolveHelper } from '../graph/helper-modules.ts'
import { createLoaderFinder, isScriptLoader } from '../pipeline/loaders.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { Plugin } from '../pipeline/plugin.ts'
import { bundleInMemory, type BundleResult, withSources } from './bundle.ts'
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
    const { root, outdir } = pipeline.config
    const { code, map, css, warnings } = (await compileAlone(pipeline)) ?? (await bundleInMemory(pipeline))
    // A bundle's map names its sources from `outdir`.
    const fromRoot = (path: string): string =>
      portableId(root, isRelative(path) ? absolutePath(outdir, path) : path)
    return { code, map: map && { ...map, sources: map.sources.map(fromRoot) }, css, warnings }
  })
}

/** A file that needs no linking keeps its form, and the declarations that it does not export. */
async function compileAlone(pipeline: Pipeline): Promise<CompileResult | undefined> {
  const { config } = pipeline
  const [{ path }] = config.entries
  const loader = createLoaderFinder(config)(path)
  const isPlain = !config.minify && config.format === 'esm' && config.sourcemap !== 'inline'
  if (loader !== 'css' && !(isPlain && (loader === 'json' || isScriptLoader(loader)))) return undefined

  const compiler = createCompiler(pipeline)
  try {
    await pipeline.run('buildStart', { input: [path] })
    const module = await compiler.compile(path)
    await pipeline.run('buildEnd')
    const { source, summary } = module
    const needsLinking =
      source.emitted.length > 0 || summary.records.some(({ specifier }) => isInternal(specifier, path))
    if (needsLinking) return undefined
    await pipeline.run('closeBundle')
    return await printModule(config, module)
  } finally {
    await compiler.close()
  }
}

async function printModule(config: Config, module: CompiledModule): Promise<CompileResult> {
  const { style } = module.source
  const sourcemap = config.sourcemap !== false
  const sheet =
    style && (await renderStyles([style], { config, minify: config.minify, sourcemap, fileUrl: String }))
  const writer = writeWithDefines(module)
  const code = textOf(writer)
  const map = sourcemap && (sheet && code === '' ? sheet.map : mapOf(writer))
  return { code, map: map || null, css: sheet?.code ?? '', warnings: module.warnings }
}

function writeWithDefines(module: CompiledModule): Writer {
  const { code, sites, texts } = module.summary
  const writer = createWriter()
  let copied = 0
  for (let at = 0; at < sites.length; at += SITE_SIZE) {
    if (siteKind(sites, at) !== SiteKind.Text) continue
    const [start, end, text] = sites.subarray(at + 1, at + 4)
    copy(writer, module, copied, start)
    replace(writer, module, start, end, texts[text])
    copied = end
  }
  copy(writer, module, copied, code.length)
  return writer
}

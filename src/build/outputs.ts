// Renders every script and stylesheet of a layout, then settles the hashes and fills the bundle.
import { extensionOf, relativePath } from '../base/files/paths.ts'
import { postOrder } from '../base/walks.ts'
import type { ChunkCache } from '../cache/chunks.ts'
import { pureResult } from '../cache/results.ts'
import type { CompiledModule } from '../compile/compiled-module.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { OutputOptions } from '../pipeline/plugin.ts'
import type { Style } from '../pipeline/source.ts'
import { urlOf } from './emit/file-names.ts'
import { type Finished, finishScript } from './emit/finish-script.ts'
import type { OutputAsset, RenderedChunk } from './emit/output.ts'
import {
  chunkFileOf,
  createLocator,
  type Layout,
  moduleIdsOf,
  pathOfRef,
  rootNodeOf,
  staticImportsOf,
  type StyleFile,
} from './layout.ts'
import { allImportsOf, type Chunk } from './link/chunk.ts'
import type { Program } from './link/link.ts'
import { isLibrary, preloads } from './programs.ts'
import type { RenderedText } from './render/chunk.ts'
import { renderProgram } from './render/program.ts'

/** A script or stylesheet whose name, and the names in it, may still hold placeholders. */
export interface Built extends Finished {
  output: RenderedChunk | Omit<OutputAsset, 'source'>
}

const STYLE_FILE_REF = /__VOLT_FILE_([a-z\d]+)__/gi

function refsIn({ code }: Style): string[] {
  return [...code.matchAll(STYLE_FILE_REF)].map((match) => match[1])
}

function refsOf({ modules }: StyleFile): string[] {
  return modules.flatMap(({ source }) => refsIn(source.style!))
}

function modulesOf({ placements }: Chunk, lengths: number[]): RenderedChunk['modules'] {
  const modules: RenderedChunk['modules'] = {}
  placements.forEach(({ node }, at) => {
    if (node.module) (modules[node.id] ??= { renderedLength: 0 }).renderedLength += lengths[at]
  })
  return modules
}

function describeChunk(
  layout: Layout,
  program: Program,
  { chunk, exports, lengths }: RenderedText,
  isWorker: boolean,
): RenderedChunk {
  const pathOf = (other: Chunk): string => chunkFileOf(layout, program, other).path
  const styles =
    layout.ownStyles?.get(chunk) ??
    chunk.loadedBy.slice(0, 1).flatMap((root) => layout.stylesOf.get(root) ?? [])
  const nodes = chunk.placements
    .map(({ node }) => node)
    .filter(({ dynamic, files }) => dynamic.length + files.length > 0)
  const lazyChunks = nodes
    .flatMap(({ dynamic }) => dynamic.map((target) => target.chunk!))
    .filter((other) => other !== chunk)
  const refs = [...nodes.flatMap(({ files }) => files), ...styles.flatMap(refsOf)].filter(
    (ref) => !layout.inlineCode.has(ref),
  )
  let moduleIds: string[] | undefined
  let modules: RenderedChunk['modules'] | undefined
  return {
    type: 'chunk',
    name: chunkFileOf(layout, program, chunk).name,
    fileName: pathOf(chunk),
    isEntry: chunk.entry !== undefined && !isWorker,
    isDynamicEntry: !chunk.entry && chunk.loadedBy.length > 0 && !isWorker,
    facadeModuleId: rootNodeOf(chunk)?.id ?? null,
    // Only plugins read these, and they are large.
    get moduleIds() {
      return (moduleIds ??= moduleIdsOf(chunk))
    },
    get modules() {
      return (modules ??= modulesOf(chunk, lengths))
    },
    exports,
    imports: (chunk.entry ? staticImportsOf(chunk) : allImportsOf(chunk)).map(pathOf),
    dynamicImports: [...new Set(lazyChunks)].map(pathOf),
    viteMetadata: {
      importedCss: new Set(styles.map(({ path }) => path)),
      importedAssets: new Set(refs.map((ref) => pathOfRef(layout, ref))),
    },
  }
}

/** A page without scripts gets none. Its stylesheet stands for it in the manifest. */
function dropEmptyPage(layout: Layout, { chunk }: RenderedText): boolean {
  const id = chunk.entry?.node.id
  const isEmpty =
    chunk.placements.length === 0 && chunk.entry?.node.targets.every((target) => target?.module?.source.style)
  if (id === undefined || !isEmpty || !/^\.html?$/.test(extensionOf(id))) return false
  const styles = layout.stylesOf.get(chunk.entry!) ?? []
  if (
    styles.length > 1 ||
    styles.some((file) => [...layout.stylesOf.values()].filter((files) => files.includes(file)).length > 1)
  )
    return false
  for (const file of styles)
    Object.assign(file, { isEntry: true, source: relativePath(layout.assets.namer.config.root, id) })
  return true
}

export async function renderScripts(
  pipeline: Pipeline,
  layout: Layout,
  helpers: CompiledModule,
  options: OutputOptions,
  store: ChunkCache,
): Promise<Promise<Built>[]> {
  const { minify, keepNames, root } = pipeline.config
  const { linked } = layout.programs
  type Linked = (typeof linked)[number]
  const render = ({ program, starts }: Linked) => {
    const locator = createLocator(layout, program)
    const texts = renderProgram(program, helpers, {
      minify,
      keepNames: keepNames || !minify,
      isLibrary: isLibrary(starts),
      preloads: preloads(pipeline.config),
      root,
      locator,
    })
    const format = program.options.format.rollupName
    const isWorker = starts[0].emitted?.type === 'worker'
    return texts
      .filter((text) => !dropEmptyPage(layout, text))
      .map(
        (text) =>
          ({
            text: { ...text, isLibrary: isLibrary(starts) },
            format,
            output: describeChunk(layout, program, text, isWorker),
          }) as const,
      )
  }
  const finish = async ({ text, format, output }: ReturnType<typeof render>[number]): Promise<Built> => ({
    ...(await finishScript(pipeline, text, output, { ...options, format }, store)),
    output,
  })

  // An inline worker's code is part of the scripts that start it, so it is finished before they are rendered.
  const refOf = ({ starts }: Linked): string => starts[0].emitted!.ref
  const inline = linked.filter(({ starts }) => starts[0].emitted?.inline)
  const inlinedBy = ({ program }: Linked): Linked[] =>
    inline.filter((worker) => program.link.nodes.some(({ files }) => files.includes(refOf(worker))))
  for (const worker of postOrder(inline, inlinedBy)) {
    layout.inlineCode.set(refOf(worker), (await finish(render(worker)[0])).code)
  }
  return linked
    .filter((each) => !inline.includes(each))
    .flatMap(render)
    .map(finish)
}

export async function renderStyleFile(
  pipeline: Pipeline,
  layout: Layout,
  file: StyleFile,
  options: OutputOptions,
): Promise<Built> {
  const { config } = pipeline
  const parts = new Map(file.modules.map(({ source }) => [source.id, source.style!]))
  await pipeline.run('renderStyles', parts, file.path, options)
  const styles = [...parts.values()]
  const urls = new Map(
    styles.flatMap(refsIn).map((ref) => [ref, urlOf(config, file.path, pathOfRef(layout, ref)).url]),
  )
  const settings = { config, minify: config.css.minify, sourcemap: options.sourcemap !== false }
  const step = {
    id: file.modules[0]?.id ?? file.name,
    name: `stylesheets\0${file.name}`,
    key: [JSON.stringify([styles, [...urls], settings.sourcemap])],
  }
  const lines = await pureResult((await pipeline.caches).results, step, async () => {
    const { renderStyles } = await import('../css/render-styles.ts')
    const { code, map } = await renderStyles(styles, { ...settings, fileUrl: (ref) => urls.get(ref)! })
    return [{ code: code === '' || code.endsWith('\n') ? code : `${code}\n`, map }]
  })
  const name = `${file.name}.css`
  const originalFileNames = file.source === undefined ? [] : [file.source]
  const output = {
    type: 'asset',
    fileName: file.path,
    name,
    names: [name],
    originalFileNames,
    isEntry: file.isEntry,
  } satisfies Built['output']
  return { code: lines[0].code, lines, output }
}

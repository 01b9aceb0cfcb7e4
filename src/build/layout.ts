// Where each chunk and stylesheet of a build goes, and how they find each other.
import { posix } from 'node:path'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { relativePath } from '../base/files/paths.ts'
import { postOrder } from '../base/walks.ts'
import type { CompiledModule } from '../compile/compiled-module.ts'
import { importedModules } from '../graph/graph.ts'
import { addAsset, type Assets } from './emit/assets.ts'
import { nameFile, relativeUrl, reservePath, urlOf } from './emit/file-names.ts'
import { allImportsOf, type Chunk, isLoaded, type Root } from './link/chunk.ts'
import type { Program } from './link/link.ts'
import { type Node, staticTargetsOf } from './link/nodes.ts'
import { lazyRootsOf } from './link/roots.ts'
import { styleRuns } from './link/styles.ts'
import { preservedName } from './preserved-names.ts'
import { preloads, type Programs, type Start } from './programs.ts'
import type { Locator } from './render/context.ts'
import { FORMATS } from './render/formats/format.ts'
import { stemOf } from './render/symbol-names.ts'

export interface StyleFile {
  path: string
  name: string
  modules: CompiledModule[]
  /** The source whose key it has in the manifest. */
  source?: string
  isEntry: boolean
}

export interface Layout {
  programs: Programs
  assets: Assets
  chunkFiles: Map<Chunk, { path: string; name: string }>
  styleFiles: StyleFile[]
  /** In the order of the cascade. */
  stylesOf: Map<Root, StyleFile[]>
  /** Set where each module's file has stylesheets of its own. */
  ownStyles?: Map<Chunk, StyleFile[]>
  /** The paths of emitted chunks and workers, by ref. */
  scriptPaths: Map<string, string>
  /** The finished code of the workers that get no file, by ref. */
  inlineCode: Map<string, string>
}

/** A pattern from the config adds whatever it wants in front of the module's own name. */
function lazyName({ assets }: Layout, { entry, node }: Root): string {
  return assets.namer.config.fileNames.chunk ? stemOf(node.id) : `${entry.entryName}-${stemOf(node.id)}`
}

function chunkName(
  layout: Layout,
  { roots }: Program,
  { entry, coreOf, manualName, loadedBy, placements }: Chunk,
): string {
  if (entry || manualName !== undefined) return entry?.entryName ?? manualName!
  if (coreOf) return `${coreOf.entryName}-core`
  if (loadedBy.length > 0) return lazyName(layout, loadedBy[0])
  const entries = new Set(placements[0].node.roots.map((root) => roots[root].entry))
  return entries.size === 1 ? `${[...entries][0].entryName}-shared` : 'shared'
}

/** The module that a chunk is the file of. */
export function rootNodeOf({ entry, loadedBy, preserved, onlyDefines }: Chunk): Node | undefined {
  return (onlyDefines ? undefined : preserved) ?? (entry ?? loadedBy[0])?.node
}

export function moduleIdsOf({ placements }: Chunk): string[] {
  return [...new Set(placements.flatMap(({ node }) => (node.module ? node.id : [])))]
}

export function chunkFileOf(
  layout: Layout,
  program: Program,
  chunk: Chunk,
  start?: Start,
): { path: string; name: string } {
  let file = layout.chunkFiles.get(chunk)
  if (file) return file
  const { namer } = layout.assets
  const name = chunk.preserved
    ? preservedName(namer.config, program, chunk)
    : chunkName(layout, program, chunk)
  const kind = (chunk.entry ?? chunk.preserved) && !start?.emitted ? 'entry' : 'chunk'
  const describe = (): object => ({
    isDynamicEntry: !chunk.entry && chunk.loadedBy.length > 0,
    facadeModuleId: rootNodeOf(chunk)?.id ?? null,
    moduleIds: moduleIdsOf(chunk),
  })
  const isLinked = (chunk.entry ?? chunk.preserved) !== undefined && start?.emitted?.type !== 'worker'
  const exactPath = start?.emitted?.inline
    ? posix.join(namer.config.assetsDir, `${name}.inline.js`)
    : start?.emitted?.fileName
  file = {
    name,
    path:
      exactPath === undefined
        ? nameFile(namer, {
            kind,
            name,
            extension:
              program.options.format.rollupName === FORMATS[namer.config.format].rollupName
                ? namer.config.scriptExtension
                : '.js',
            isLinked,
            describe,
            holds: (rootNodeOf(chunk) ?? chunk.placements[0]?.node)?.id,
          })
        : reservePath(namer, exactPath),
  }
  layout.chunkFiles.set(chunk, file)
  return file
}

function addStyleFile(
  layout: Layout,
  name: string,
  modules: CompiledModule[],
  { source, isLinked }: { source?: string; isLinked?: boolean } = {},
): StyleFile {
  const { namer } = layout.assets
  const describe = (): object => ({ originalFileNames: source === undefined ? [] : [source] })
  const file = {
    path: nameFile(namer, {
      kind: 'asset',
      name,
      extension: '.css',
      isLinked,
      describe,
      holds: modules[0]?.id,
    }),
    name,
    modules,
    source,
    isEntry: false,
  }
  layout.styleFiles.push(file)
  return file
}

function placeStylesheet(layout: Layout, { name, module, emitted }: Start): void {
  const modules = postOrder([module], importedModules)
    .map(({ compiled }) => compiled)
    .filter(({ source }) => source.style)
  const file = addStyleFile(layout, name, modules, {
    source: relativePath(layout.assets.namer.config.root, module.id),
    isLinked: !emitted,
  })
  file.isEntry = !emitted
  if (emitted) layout.scriptPaths.set(emitted.ref, file.path)
}

function placeStyles(layout: Layout, { roots, options }: Program): void {
  const { config } = layout.assets.namer
  const { hash, css } = config
  const joinsLazy = !options.codeSplitting || !css.split || !preloads(config)
  // Without hashes a page links `app.css` by that name, so the file has to hold all of the entry's styles.
  const whole = roots.filter((root) => root.entryName !== undefined && (joinsLazy || !hash || css.always))
  for (const entry of whole) {
    const reached = joinsLazy ? lazyRootsOf(entry, roots) : [entry]
    const styles = [...new Set(reached.flatMap((root) => root.styles))]
    if (styles.length > 0 || css.always)
      layout.stylesOf.set(entry, [
        addStyleFile(
          layout,
          entry.entryName!,
          styles.map(({ module }) => module!),
          { isLinked: true },
        ),
      ])
  }
  const files = new Map<Node[], StyleFile>()
  for (const [root, runs] of styleRuns(joinsLazy ? [] : roots.filter((root) => !whole.includes(root)))) {
    for (const run of runs) {
      const name = run[0].roots.length > 1 ? stemOf(run[0].id) : (root.entryName ?? lazyName(layout, root))
      if (!files.has(run))
        files.set(
          run,
          addStyleFile(
            layout,
            name,
            run.map(({ module }) => module!),
          ),
        )
    }
    layout.stylesOf.set(
      root,
      runs.map((run) => files.get(run)!),
    )
  }
}

/** With `preserveModules`, Vite writes each stylesheet apart. A plugin then has each script import its own. */
function placeOwnStyles(layout: Layout, program: Program): void {
  const { config } = layout.assets.namer
  const files = new Map(
    [...new Set(program.roots.flatMap(({ styles }) => styles))].map((node) => {
      const name = preservedName(config, program, { preserved: node }).replace(/\.\w+(?:\.part)?$/, '')
      return [node, addStyleFile(layout, name, [node.module!])]
    }),
  )
  const filelessImportsOf = (node: Node): Node[] => staticTargetsOf(node).filter(({ chunk }) => !chunk)
  const stylesOf = (node: Node): StyleFile[] =>
    postOrder([node], filelessImportsOf).flatMap((each) => files.get(each) ?? [])
  layout.ownStyles ??= new Map()
  for (const chunk of program.chunks)
    if (chunk.preserved) layout.ownStyles.set(chunk, stylesOf(chunk.preserved))
}

function placeAllStyles(layout: Layout, name: string): void {
  const roots = layout.programs.linked.flatMap(({ program }) => program.roots)
  const modules = [...new Set(roots.flatMap(({ styles }) => styles.map(({ module }) => module!)))]
  const files = modules.length > 0 ? [addStyleFile(layout, name, modules, { isLinked: true })] : []
  for (const root of roots) if (root.entryName !== undefined) layout.stylesOf.set(root, files)
}

export function createLayout(programs: Programs, assets: Assets): Layout {
  const layout: Layout = {
    programs,
    assets,
    chunkFiles: new Map(),
    styleFiles: [],
    stylesOf: new Map(),
    scriptPaths: new Map(),
    inlineCode: new Map(),
  }
  // Entries choose first, so that without hashes they are the ones that keep their names.
  for (const start of programs.stylesheets) placeStylesheet(layout, start)
  for (const { program, starts } of programs.linked) {
    starts.forEach((start, index) => {
      const { path } = chunkFileOf(layout, program, program.roots[index].chunk!, start)
      if (start.emitted) layout.scriptPaths.set(start.emitted.ref, path)
    })
  }
  const { css, writesPageFiles, isViteProject } = assets.namer.config
  for (const { program } of programs.linked) {
    for (const chunk of program.chunks) chunkFileOf(layout, program, chunk)
    if (!writesPageFiles || css.joinedName !== undefined) continue
    if (program.options.preserveModules && isViteProject && css.split) placeOwnStyles(layout, program)
    else placeStyles(layout, program)
  }
  if (writesPageFiles && css.joinedName !== undefined) placeAllStyles(layout, css.joinedName)
  return layout
}

/** The path of an emitted file. An asset enters the bundle when it is first asked for. */
export function pathOfRef({ programs, assets, scriptPaths }: Layout, ref: string): string {
  const file = programs.emitted.get(ref)
  const path = file?.type === 'asset' ? addAsset(assets, file) : scriptPaths.get(ref)
  return (
    path ??
    fail('unknown-file-ref', `Some code uses the URL of the emitted file "${ref}", which no plugin emitted`)
  )
}

/** Every chunk that loading `chunk` loads, in the order that they run, without itself. */
export function staticImportsOf(chunk: Chunk): Chunk[] {
  return postOrder([chunk], allImportsOf).slice(0, -1)
}

export function createLocator(layout: Layout, program: Program): Locator {
  const pathOf = (chunk: Chunk): string => chunkFileOf(layout, program, chunk).path
  // An inline worker runs at a `blob:` URL, from which not even `/assets/a.png` resolves.
  const isInline = layout.programs.linked.some(
    (each) => each.program === program && each.starts[0].emitted?.inline,
  )
  return {
    chunkUrl: (from, to) => relativeUrl(pathOf(from), pathOf(to)),
    fileUrl(from, ref) {
      const { config } = layout.assets.namer
      const file = layout.programs.emitted.get(ref)
      // A server reads these itself. The others are for the pages that it renders.
      if (config.platform.isServer && (file?.type === 'worker' || (file?.type === 'asset' && file.local)))
        return { url: relativeUrl(pathOf(from), pathOfRef(layout, ref)), isRelative: true }
      const { url, isRelative } = urlOf(config, pathOf(from), pathOfRef(layout, ref))
      return { url, isRelative: isRelative || isInline }
    },
    inlineCode(ref) {
      const file = layout.programs.emitted.get(ref)
      if (file?.type !== 'worker' || !file.inline) return undefined
      return (
        layout.inlineCode.get(ref) ??
        fail('inline-worker-cycle', 'This inline worker would have to contain itself', {
          file: file.id,
          notes: ['Import it with ?worker, without &inline.'],
        })
      )
    },
    preloadUrls(from, root) {
      const isNew = (chunk: Chunk): boolean =>
        chunk !== from && chunk.placements.length > 0 && !isLoaded(root, chunk.placements[0].node)
      const styles = (layout.stylesOf.get(root) ?? []).map(({ path }) => path)
      const others = isNew(root.chunk!) ? root.chunk!.imports.filter(isNew) : []
      // With no styles to wait for, `import()` itself asks for the chunk just as soon.
      const chunks = styles.length > 0 && isNew(root.chunk!) ? [root.chunk!, ...others] : others
      return [...chunks.map(pathOf), ...styles].map((path) => relativeUrl(pathOf(from), path))
    },
  }
}

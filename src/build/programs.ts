// Decides what is linked together: the page's entries as one program, and each worker as its own.
import { posix } from 'node:path'
import { type Diagnostic, fail, warningOf } from '../base/diagnostics/diagnostic.ts'
import { installedPackageOf, withoutQuery } from '../base/files/paths.ts'
import { postOrder } from '../base/walks.ts'
import type { Config } from '../config/config.ts'
import { isStylesheet } from '../css/language.ts'
import { type Graph, type GraphModule, importedModules } from '../graph/graph.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import { type EmittedFile, type EmittedScript, scriptsIn } from '../pipeline/source.ts'
import { keepLink, reuseLink } from './kept-link.ts'
import { type LinkOptions, linkProgram, type Program } from './link/link.ts'
import { FORMATS } from './render/formats/format.ts'

/** What gets a file of its own name: an entry of the config, an emitted chunk, or a worker. */
export interface Start {
  name: string
  module: GraphModule
  emitted?: EmittedScript
}

export interface Programs {
  /** Each with its starts, in the order of its entry roots. */
  linked: { program: Program; starts: Start[] }[]
  stylesheets: Start[]
  /** Every file that was emitted, by ref, and those that are written though no code may mention them. */
  emitted: Map<string, EmittedFile>
  unconditional: EmittedFile[]
  warnings: Diagnostic[]
}

function startOf(graph: Graph, emitted: EmittedScript): Start {
  const module = graph.entries.get(emitted.id)!
  const stem = (path: string): string => path.replace(/\.[^./]*$/, '')
  return { name: stem(emitted.name ?? posix.basename(withoutQuery(module.id))), module, emitted }
}

function collectEmitted(
  graph: Graph,
  entries: Start[],
  loose: EmittedFile[],
): Pick<Programs, 'emitted' | 'unconditional'> {
  const emitted = new Map(loose.map((file) => [file.ref, file]))
  const unconditional = [...loose]
  if (![...graph.modules.values()].some(({ compiled }) => compiled.source.emitted.length > 0))
    return { emitted, unconditional }
  const scriptsOf = (files: EmittedFile[]): GraphModule[] =>
    scriptsIn(files).map((id) => graph.entries.get(id)!)
  const edgesOf = (module: GraphModule): GraphModule[] => [
    ...importedModules(module),
    ...scriptsOf(module.compiled.source.emitted),
  ]
  for (const { compiled } of postOrder(
    [...entries.map(({ module }) => module), ...scriptsOf(loose)],
    edgesOf,
  )) {
    const { code, style } = compiled.source
    for (const file of compiled.source.emitted) {
      emitted.set(file.ref, file)
      // A file that the code mentions is needed only if that code outlives tree shaking.
      if (file.type === 'chunk' || !(code.includes(file.ref) || style?.code.includes(file.ref)))
        unconditional.push(file)
    }
  }
  return { emitted, unconditional }
}

async function chunkNamerOf(
  { pipeline, modules }: Graph,
  warnings: Diagnostic[],
): Promise<LinkOptions['chunkNameOf']> {
  const { chunks, root } = pipeline.config
  if (typeof chunks === 'function') return (id) => chunks(id) || undefined
  const names = new Map<string, string>()
  const packages = new Map<string, string>()
  for (const [name, specifiers] of Object.entries(chunks)) {
    for (const specifier of specifiers) {
      const resolution = await pipeline.resolve(specifier, `${pipeline.config.projectDir}/`, 'import')
      const found = resolution ?? (await pipeline.resolve(specifier, `${root}/`, 'entry'))
      const problem = `Cannot find "${specifier}", which "chunks.${name}" lists`
      const place = { file: pipeline.config.configFile }
      if (found) names.set(found.id, name)
      // A package may have subpaths and no main file.
      else if (![...modules.keys()].some((id) => installedPackageOf(id) === specifier))
        warnings.push(warningOf('unresolved-import', problem, place))
      if (/^(?:@[\w.-]+\/)?\w[\w.-]*$/.test(specifier)) packages.set(specifier, name)
      else if (!found) fail('unresolved-import', problem, place)
    }
  }
  if (names.size + packages.size === 0) return undefined
  // A package's name stands for all of it: `react-dom` for `react-dom/client` too.
  return (id) => names.get(id) ?? packages.get(installedPackageOf(id) ?? '')
}

/** An entry that exports something is for other code to import. */
export function isLibrary(starts: Start[]): boolean {
  return starts.some(
    ({ module: { summary }, emitted }) => !emitted && summary.exports.length + summary.stars.length > 0,
  )
}

/** Lazy imports ask for their styles and further chunks only in ES modules for a page. */
export function preloads({ platform, format, preserveModules }: Config): boolean {
  return platform.preloads && format !== 'cjs' && !preserveModules
}

/** The table would keep a library's users from dropping the lazy imports that they never reach. */
function wantsStableChunks(config: Config, starts: Start[]): boolean {
  const {
    stableChunks,
    hash,
    fileNames: { chunk },
  } = config
  return (
    stableChunks &&
    preloads(config) &&
    (hash || !isLibrary(starts)) &&
    (typeof chunk !== 'string' || chunk.includes('[hash'))
  )
}

/** Adds a program for each worker that live code starts. */
function withWorkers(
  graph: Graph,
  linked: Programs['linked'],
  { emitted, unconditional }: Pick<Programs, 'emitted' | 'unconditional'>,
): Programs['linked'] {
  const workers = new Set<string>()
  const addWorker = (file: EmittedFile | undefined): void => {
    if (file?.type !== 'worker' || workers.has(file.ref)) return
    workers.add(file.ref)
    const starts = [startOf(graph, file)]
    const { config } = graph.pipeline
    const isForNode = config.platform.hasNodeBuiltins
    // Node tells the kind of a script by its extension, which is the same for all of a build.
    const format = isForNode ? FORMATS[config.format] : file.classic ? FORMATS.iife : FORMATS.esm
    const codeSplitting = config.codeSplitting && format.canSplit
    linked.push({
      program: linkProgram(starts, { format, globalName: undefined, isForNode, codeSplitting }),
      starts,
    })
  }
  unconditional.forEach(addWorker)
  for (const { program } of emitted.size > 0 ? linked : []) {
    for (const node of program.link.nodes) for (const ref of node.files) addWorker(emitted.get(ref))
  }
  return linked
}

export async function linkPrograms(
  pipeline: Pipeline,
  graph: Graph,
  loose: EmittedFile[],
): Promise<Programs> {
  const { entries, globalName, platform, preserveModules, unwrapsDefault } = pipeline.config
  const format = FORMATS[pipeline.config.format]
  const configured = entries.map(({ name, path }) => ({ name, module: graph.entries.get(path)! }))
  const { emitted, unconditional } = collectEmitted(graph, configured, loose)
  const chunks = [
    ...new Map(
      unconditional.flatMap((file) => (file.type === 'chunk' ? [[file.ref, file] as const] : [])),
    ).values(),
  ]
  const starts: Start[] = [...configured, ...chunks.map((file) => startOf(graph, file))]
  const isStyle = ({ module }: Start): boolean =>
    module.compiled.source.style !== undefined && isStylesheet(module.id)
  const scripts = starts.filter((start) => !isStyle(start))

  const codeSplitting = pipeline.config.codeSplitting && format.canSplit
  const warnings: Diagnostic[] = []
  const chunkNameOf = codeSplitting ? await chunkNamerOf(graph, warnings) : undefined
  const options = {
    format,
    globalName: format.usesGlobals ? globalName : undefined,
    isForNode: platform.hasNodeBuiltins,
    unwrapsDefault,
    preserveModules,
    codeSplitting,
    stableChunks: codeSplitting && wantsStableChunks(pipeline.config, scripts),
    chunkNameOf,
  }
  const groups = codeSplitting && scripts.length > 0 ? [scripts] : scripts.map((start) => [start])
  const link = (): Programs['linked'] =>
    withWorkers(
      graph,
      groups.map((group) => ({ program: linkProgram(group, options), starts: group })),
      { emitted, unconditional },
    )
  const result = { stylesheets: starts.filter(isStyle), emitted, unconditional, warnings }
  if (!pipeline.config.watch) return { linked: link(), ...result }

  const plan = JSON.stringify([
    scripts.map(({ name, module }) => [name, module.id]),
    [[...emitted.values()], unconditional].map((files) => files.filter(({ type }) => type !== 'asset')),
    chunkNameOf && [...graph.modules.keys()].map(chunkNameOf),
  ])
  const reused = reuseLink(graph, plan)
  pipeline.profile?.count('the link', typeof reused === 'string' ? reused : undefined)
  const linked = typeof reused === 'string' ? link() : reused
  keepLink(graph, linked, plan)
  return { linked, ...result }
}

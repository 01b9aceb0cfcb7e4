// What little linking dev needs: stars are followed, imports are checked, and factories are printed.
import type { Definition } from '../../client/dev/protocol.ts'
import { textOf } from '../print/writer.ts'
import { SITE_KIND_MASK, SITE_SIZE, SiteKind, type Summary } from '../summary/summary.ts'
import type { DevModule, Factory, Snapshot } from './dev-module.ts'
import { esSummaryOf, findStarExports, ownExportsOf } from './exports.ts'
import { printBody } from './factory-body.ts'
import { type Graph, noteErrors } from './graph.ts'
import { importErrors, memberWarnings } from './import-checks.ts'
import { findUnrunnable, isInstalled } from './unused-modules.ts'

/**
 * Links modules whose imports are all loaded, and gives those whose factory is no longer the same.
 * Those in `forced` count as changed in any case.
 */
export function linkModules(graph: Graph, loaded: DevModule[], forced?: Set<DevModule>): DevModule[] {
  const fresh = loaded.filter(({ state }) => state === 'loaded')
  const modules = withAffectedImporters(fresh)
  for (const module of modules) {
    module.stars = esSummaryOf(module)?.stars.length ? findStarExports(module) : undefined
  }
  for (const module of modules) {
    module.state = 'linked'
    const isLoaded = module.loadErrors.length === 0
    module.linkErrors = isLoaded ? importErrors(module.snapshot!) : []
    if (isLoaded) for (const warning of memberWarnings(module.snapshot!)) graph.warn(warning)
    module.exportShape = exportShapeOf(module)
    noteErrors(graph, module)
  }
  if (fresh.some(isInstalled)) {
    const before = graph.unrunnable
    graph.unrunnable = findUnrunnable(graph.broken)
    for (const module of [...before, ...graph.unrunnable]) if (module.state === 'linked') modules.add(module)
  }
  return [...modules].filter(
    (module) =>
      (module.loadErrors.length === 0 || graph.unrunnable.has(module)) &&
      printFactory(graph, module, forced?.has(module)),
  )
}

/** All of a module that its importers' links depend on. */
function exportShapeOf(module: DevModule): string {
  const summary = esSummaryOf(module)
  if (!summary) return ''
  const { targets } = module.snapshot!
  let shape = `${summary.hasTopLevelAwait}`
  for (const [name, own] of ownExportsOf(summary)) {
    shape += typeof own === 'number' ? ` ${name}` : ` ${name}=${own.name}@${targets[own.record]?.path}`
  }
  for (const record of summary.stars) shape += ` *${targets[record]?.path}`
  return shape
}

/** Most edits leave the exports as they were, and then no importer is looked at. */
function withAffectedImporters(fresh: DevModule[]): Set<DevModule> {
  const modules = new Set(fresh)
  const reshaped = new Set(
    fresh.filter(
      (module) => module.exportShape !== undefined && module.exportShape !== exportShapeOf(module),
    ),
  )
  for (const module of reshaped) {
    for (const importer of module.importers) {
      if (importer.state !== 'linked') continue
      modules.add(importer)
      if (importer.stars) reshaped.add(importer)
    }
  }
  return modules
}

const RECORD_KINDS = ['import', 'require', 'dynamic']

/** Whether the code has `import.meta.hot`, or `import.meta` as a whole. */
function usesHot({ sites, texts }: Summary): boolean {
  for (let at = 0; at < sites.length; at += SITE_SIZE) {
    const property = sites[at + 3]
    if ((sites[at] & SITE_KIND_MASK) === SiteKind.ImportMeta && (property < 0 || texts[property] === 'hot'))
      return true
  }
  return false
}

function headerOf({ path, stars, lazy }: DevModule, { compiled, targets }: Snapshot): string {
  const { summary, nodeInterop } = compiled
  const header: Omit<Definition, 'run'> = { id: path }
  if (summary.format === 'cjs') header.kind = 'commonjs'
  else if (summary.hasTopLevelAwait) header.kind = 'async'
  summary.records.forEach(({ kind }, index) => {
    const target = targets[index]
    if (target && kind !== 'dynamic')
      (header[kind === 'import' ? 'imports' : 'requires'] ??= []).push(target.path)
  })
  if (lazy.length > 0) header.lazy = lazy.map((target) => target.path)

  for (const [name, own] of ownExportsOf(summary)) {
    if (typeof own !== 'number') (header.reexports ??= []).push([name, targets[own.record]!.path, own.name])
  }
  for (const [name, provider] of stars?.providers ?? [])
    (header.reexports ??= []).push([name, provider.path, name])
  if (stars?.open.length) header.openStars = stars.open.map((source) => source.path)
  if (nodeInterop) header.nodeInterop = true
  if (usesHot(summary)) {
    header.specifiers = RECORD_KINDS.flatMap((wanted) =>
      summary.records.flatMap(({ kind, specifier }, index) =>
        kind === wanted && targets[index] ? specifier : [],
      ),
    )
  }
  return JSON.stringify(header).slice(1, -1)
}

type FactoryParts = Pick<Factory, 'snapshot' | 'header' | 'body'>

function partsOf(module: DevModule): FactoryParts {
  const { factory: previous } = module
  const snapshot = module.snapshot!
  const body = previous?.snapshot === snapshot ? previous.body : textOf(printBody(snapshot))
  return { snapshot, header: headerOf(module, snapshot), body }
}

/** Any name may be imported from CommonJS. */
function emptyParts({ path }: DevModule): FactoryParts {
  return { header: `"id":${JSON.stringify(path)},"kind":"commonjs"`, body: '(function () {})' }
}

/** Says whether it replaced an earlier factory. */
function printFactory(graph: Graph, module: DevModule, force = false): boolean {
  const { factory: previous } = module
  const { snapshot, header, body } = graph.unrunnable.has(module) ? emptyParts(module) : partsOf(module)
  if (!previous) {
    module.factory = { module, snapshot, header, body, revision: 0, scriptRevision: 0 }
    return false
  }
  const isSameScript = !force && previous.header === header && previous.body === body
  if (isSameScript && previous.snapshot?.style === snapshot?.style) {
    // The lines of the source may have moved, which only the source map shows.
    previous.snapshot = snapshot
    return false
  }
  const revision = ++graph.revision
  const scriptRevision = isSameScript ? previous.scriptRevision : revision
  module.factory = { module, snapshot, header, body, revision, scriptRevision }
  graph.revised.add(module)
  return true
}

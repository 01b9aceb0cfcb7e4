// What little linking dev needs: stars are followed, imports are checked, and factories are printed.
import type { Definition } from '../../../client/dev/protocol.ts'
import { textOf } from '../../compile/print/writer.ts'
import {
  importOf,
  SITE_SIZE,
  SiteKind,
  siteKind,
  siteOperand,
  type Summary,
} from '../../compile/summary/summary.ts'
import { openStarsOf, ownExport, starsOf } from '../../graph/exports.ts'
import { unresolvedImport, unresolvedRecords, warningsOf } from '../../graph/imports.ts'
import type { DevModule, Factory, Snapshot } from '../dev-module.ts'
import type { Session } from '../session.ts'
import { printBody } from './factory-body.ts'
import { importErrors, memberWarnings, starProviderOf } from './import-checks.ts'

/**
 * Links modules whose imports are all loaded, and gives those that a tab has to take in again.
 * Those in `forced` count as changed in any case.
 */
export function linkModules(session: Session, loaded: DevModule[], forced?: Set<DevModule>): DevModule[] {
  const modules = withAffectedImporters(session, loaded)
  for (const module of modules) module.stars = undefined
  const changed: DevModule[] = []
  for (const module of modules) {
    session.unlinked.delete(module)
    const isPrintable = check(session, module)
    module.exportShape = exportShapeOf(module)
    noteErrors(session, module)
    if (isPrintable && printFactory(session, module, forced?.has(module))) changed.push(module)
  }
  return changed
}

export function noteErrors({ broken }: Session, module: DevModule): void {
  if (module.loadErrors.length + module.linkErrors.length > 0) broken.add(module)
  else broken.delete(module)
}

/** Says whether the module compiled and all its imports were found. */
function check({ pipeline, warn }: Session, module: DevModule): boolean {
  module.linkErrors = []
  if (module.loadErrors.length > 0) return false
  for (const warning of warningsOf(module)) warn(warning)
  module.linkErrors = unresolvedRecords(module).map((record) => unresolvedImport(pipeline, module, record))
  if (module.linkErrors.length > 0) return false
  module.linkErrors = importErrors(module)
  for (const warning of memberWarnings(module)) warn(warning)
  return true
}

/** All of a module that its importers' links depend on. */
function exportShapeOf({ summary, targets }: DevModule): string {
  if (summary.format !== 'esm') return ''
  let shape = `${summary.hasTopLevelAwait}`
  for (const { name, symbol } of summary.exports) {
    const passed = importOf(summary, symbol)
    shape +=
      passed && targets[passed.record]
        ? ` ${name}=${passed.name}@${summary.records[passed.record].specifier}`
        : ` ${name}`
  }
  for (const record of summary.stars) shape += ` *${targets[record]?.path}`
  return shape
}

/** Most edits leave the exports as they were, and then no importer is looked at. */
function withAffectedImporters({ unlinked }: Session, loaded: DevModule[]): Set<DevModule> {
  const modules = new Set(loaded)
  const reshaped = new Set(
    loaded.filter(
      (module) => module.exportShape !== undefined && module.exportShape !== exportShapeOf(module),
    ),
  )
  for (const module of reshaped) {
    for (const importer of module.importers) {
      if (unlinked.has(importer) && !modules.has(importer)) continue
      modules.add(importer)
      if (importer.summary.stars.length > 0) reshaped.add(importer)
    }
  }
  return modules
}

const RECORD_LISTS = { import: 'imports', require: 'requires', dynamic: 'lazy' } as const

/** Whether the code has `import.meta.hot`, or `import.meta` as a whole. */
function usesHot({ sites, texts }: Summary): boolean {
  for (let at = 0; at < sites.length; at += SITE_SIZE) {
    const property = siteOperand(sites, at)
    if (siteKind(sites, at) === SiteKind.ImportMeta && (property < 0 || texts[property] === 'hot'))
      return true
  }
  return false
}

/** Whether some export may lead to a module that is not needed so far, here or in a barrel behind this one. */
function isPartial({ need }: DevModule): boolean {
  return need?.demand !== undefined && !need.demand.wantsAll
}

/** Whether a barrel's export comes from a module that nobody has asked it for. */
function isSkipped(barrel: DevModule, name: string): boolean {
  const passed = importOf(barrel.summary, ownExport(barrel, name)!)
  return passed !== undefined && !barrel.targets[passed.record]
}

type Header = Omit<Definition, 'run'>

function headerOf(module: DevModule): Header {
  const { path, summary, targets, compiled } = module
  const header: Header = { id: path }
  if (summary.format === 'cjs') header.kind = 'commonjs'
  else if (summary.hasTopLevelAwait) header.kind = 'async'
  summary.records.forEach(({ kind }, index) => {
    if (targets[index]) (header[RECORD_LISTS[kind]] ??= []).push(targets[index].path)
  })

  for (const { name, symbol } of summary.exports) {
    const passed = importOf(summary, symbol)
    const source = passed && targets[passed.record]
    if (source) (header.reexports ??= []).push([name, source.path, passed.name])
  }
  for (const [name, providers] of summary.stars.length > 0 ? starsOf(module).providers : []) {
    // An icon package has tens of thousands of names, whose list would outweigh all the code that is used.
    if (providers.every((provider) => isSkipped(provider, name))) continue
    const provider = ownExport(module, name) === undefined && starProviderOf(module, name)
    if (provider) (header.reexports ??= []).push([name, provider.path, name])
  }
  if (openStarsOf(module).length > 0) header.openStars = openStarsOf(module).map((source) => source.path)
  if (isPartial(module)) header.isPartial = true
  if (compiled.nodeInterop) header.nodeInterop = true
  if (usesHot(summary)) {
    header.specifiers = Object.keys(RECORD_LISTS).flatMap((wanted) =>
      summary.records.flatMap(({ kind, specifier }, index) =>
        kind === wanted && targets[index] ? specifier : [],
      ),
    )
  }
  return header
}

/** Whether a module only passes on more names than before, from more imports. It need not run again for that. */
function onlyGrows(previous: Factory, snapshot: Snapshot, header: Header): boolean {
  if (previous.snapshot.compiled.key !== snapshot.compiled.key) return false
  const before = JSON.parse(`{${previous.header}}`) as Header
  const keeps = (list: 'imports' | 'reexports' | 'openStars'): boolean => {
    const now = new Set(header[list]?.map(String))
    return (before[list] ?? []).every((item) => now.has(String(item)))
  }
  return (
    keeps('imports') && keeps('reexports') && keeps('openStars') && before.nodeInterop === header.nodeInterop
  )
}

function bodyOf(snapshot: Snapshot): Factory['body'] {
  let body: Snapshot | string = snapshot
  return () => (typeof body === 'string' ? body : (body = textOf(printBody(body))))
}

/** Says whether it replaced an earlier factory with one that has to run, or has another style. */
function printFactory(session: Session, module: DevModule, force = false): boolean {
  const { factory: previous, compiled, targets, files, sideEffects, need } = module
  const isBarrel = previous?.snapshot.isBarrel || (!sideEffects && need?.demand !== undefined)
  const snapshot: Snapshot = {
    compiled,
    targets: [...targets],
    ...files,
    isBarrel,
    isForServer: session.config.platform.isServer,
  }
  const body = previous?.snapshot.compiled === compiled ? previous.body : bodyOf(snapshot)
  const properties = headerOf(module)
  const header = JSON.stringify(properties).slice(1, -1)
  if (!previous) {
    module.factory = { module, snapshot, header, body, revision: 0, editRevision: 0, scriptRevision: 0 }
    return false
  }
  const isSameScript =
    !force &&
    (previous.body === body || previous.body() === body()) &&
    (previous.header === header || onlyGrows(previous, snapshot, properties))
  const isEdited = !isSameScript || previous.snapshot.style !== snapshot.style
  if (!isEdited && previous.header === header) {
    // The lines of the source may have moved, which only the source map shows.
    previous.snapshot = snapshot
    return false
  }
  const revision = ++session.revision
  const editRevision = isEdited ? revision : previous.editRevision
  const scriptRevision = isSameScript ? previous.scriptRevision : revision
  module.factory = { module, snapshot, header, body, revision, editRevision, scriptRevision }
  session.revised.add(module)
  return isEdited
}

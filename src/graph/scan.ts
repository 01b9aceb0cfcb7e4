// Finds and compiles every module of a build. Work goes through one queue rather than through nested
// promises, so a module that no plugin wants and no worker takes costs no promise at all.
import { isHtml } from '../config/entries.ts'
import { type Diagnostic, errorOf, VoltError } from '../diagnostics/diagnostic.ts'
import { isFileId } from '../files/paths.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { MaybePromise } from '../pipeline/plugin.ts'
import { isRelative } from '../resolve/lookup.ts'
import type { Resolution } from '../resolve/resolution.ts'
import { type Ask, askForExport, askForNeeds, type Demand, type Wanted } from './demand.ts'
import { inOrder } from './diagnostic-order.ts'
import { type External, firstImporters, type Graph, type GraphModule } from './graph.ts'
import { resolutionWarning, resolveImport, unresolvedImport } from './imports.ts'
import type { CompiledModule, Compiler } from './module.ts'
import { linkSkippedCycles } from './skipped-cycles.ts'

/** A module's part in the scan. */
interface Visit {
  module: GraphModule
  /** Names that were asked of it before it was compiled. */
  early: Wanted[] | undefined
  demand: Demand | undefined
  /** By record: where it leads, the names that wait for that to be known, or null for nowhere. */
  links: (Visit | Wanted[] | null | undefined)[]
  ask: Ask
}

export interface Scanner {
  graph: Graph
  /** Starts from a path or specifier, as an entry does. */
  add(path: string): void
  /** Waits for all that was added. Throws one VoltError with every error that was met. */
  finish(): Promise<void>
}

export function createScanner(
  pipeline: Pipeline,
  compiler: Compiler,
  onProgress?: (modules: number) => void,
): Scanner {
  const graph: Graph = { modules: new Map(), starts: new Map(), links: 0, warnings: [] }
  const visits = new Map<string, Visit>()
  const externals = new Map<string, External>()
  const added = new Set<string>()
  const errors: Diagnostic[] = []
  const unresolved: [GraphModule, number][] = []
  const crashes: unknown[] = []
  const queue: (() => void)[] = []
  let isDraining = false
  let pending = 0
  let onIdle: (() => void) | undefined

  function fail(error: unknown): void {
    if (error instanceof VoltError) errors.push(...error.diagnostics)
    else crashes.push(error)
  }

  function drain(): void {
    if (isDraining) return
    isDraining = true
    for (let task; (task = queue.pop());) {
      try {
        task()
      } catch (error) {
        fail(error)
      }
    }
    isDraining = false
    if (pending === 0) onIdle?.()
  }

  function whenDone<Value>(value: MaybePromise<Value>, next: (value: Value) => void): void {
    if (!(value instanceof Promise)) return next(value)
    pending++
    const settle = (task: () => void): void => {
      pending--
      queue.push(task)
      drain()
    }
    value.then(
      (result) => settle(() => next(result)),
      (error: unknown) => settle(() => fail(error)),
    )
  }

  function reach({ id, sideEffects = true }: Resolution): Visit {
    const known = visits.get(id)
    if (known) return known
    const module = {
      isExternal: false,
      id,
      compiled: undefined!,
      targets: [],
      sideEffects,
    } satisfies GraphModule
    const visit: Visit = {
      module,
      early: [],
      demand: undefined,
      links: [],
      ask: (record, name) => ask(visit, record, name),
    }
    visits.set(id, visit)
    graph.modules.set(id, module)
    queue.push(() => whenDone(compiler.compile(id), (compiled) => accept(visit, compiled)))
    return visit
  }

  function accept(visit: Visit, compiled: CompiledModule): void {
    const { module, early } = visit
    const { source, summary } = compiled
    module.compiled = compiled
    module.sideEffects = source.style !== undefined || (source.sideEffects ?? module.sideEffects)
    module.targets = summary.records.map(() => undefined)
    visit.links = summary.records.map(() => undefined)
    visit.early = undefined
    graph.warnings.push(...compiled.warnings)
    visit.demand = askForNeeds(summary, module.sideEffects, visit.ask)
    if (!module.sideEffects) askForEffects(visit)
    for (const name of early!) want(visit, name)
    for (const file of source.emitted) if (file.type !== 'asset') add(file.id)
    onProgress?.(visits.size)
  }

  /**
   * A module without effects may still import one that has them, in another package or in a list of
   * `sideEffects`. That has to run even if nothing of it is used.
   */
  function askForEffects(visit: Visit): void {
    const { id, compiled } = visit.module
    const isWholePackage = pipeline.resolver.isInEffectFreePackage(id)
    compiled.summary.records.forEach((record, index) => {
      if (visit.links[index] !== undefined || (isWholePackage && isRelative(record.specifier))) return
      whenDone(resolveImport(pipeline, compiled, record), (resolution) => {
        if (resolution && resolution.sideEffects !== false && isFileId(resolution.id) && !resolution.external)
          ask(visit, index, undefined)
      })
    })
  }

  function want(visit: Visit, name: Wanted): void {
    const { early, demand } = visit
    if (early) early.push(name)
    else if (demand) queue.push(() => askForExport(demand, name, visit.ask))
  }

  function ask(visit: Visit, record: number, name: Wanted | undefined): void {
    const link = visit.links[record]
    if (link === undefined) {
      visit.links[record] = name === undefined ? [] : [name]
      queue.push(() => follow(visit, record))
    } else if (name !== undefined && link !== null) {
      if (Array.isArray(link)) link.push(name)
      else want(link, name)
    }
  }

  function follow(visit: Visit, index: number): void {
    const { module } = visit
    const record = module.compiled.summary.records[index]
    whenDone(resolveImport(pipeline, module.compiled, record), (resolution) => {
      const names = visit.links[index] as Wanted[]
      visit.links[index] = null
      graph.links++
      if (!resolution) return void (record.optional || unresolved.push([module, index]))
      if (resolution.warning) graph.warnings.push(resolutionWarning(module.compiled, record, resolution)!)
      if (resolution.external) return void (module.targets[index] = externalOf(resolution))
      const target = (visit.links[index] = reach(resolution))
      if (graph.starts.get(module.id) === module && isHtml(module.id)) keepEffects(target)
      module.targets[index] = target.module
      for (const name of names) want(target, name)
    })
  }

  /** A page's own script runs, whatever its package says of side effects. */
  function keepEffects(visit: Visit): void {
    if (visit.module.sideEffects) return
    visit.module.sideEffects = true
    if (!visit.early) askForNeeds(visit.module.compiled.summary, true, visit.ask)
  }

  function externalOf({ id, global }: Resolution): External {
    if (!externals.has(id)) externals.set(id, { isExternal: true, id, global })
    return externals.get(id)!
  }

  function start(path: string, resolution: Resolution | undefined): void {
    if (resolution && !resolution.external) {
      const visit = reach({ id: resolution.id })
      graph.starts.set(path, visit.module)
      want(visit, null)
    } else if (resolution) {
      errors.push(
        errorOf('external-entry', `The entry "${path}" is also listed as external`, {
          notes: ['Take it out of "entry" or of "external".'],
        }),
      )
    } else {
      const { code, message, notes } = pipeline.resolver.explain(path, undefined, 'entry')
      errors.push(errorOf(code, message, { notes }))
    }
  }

  function add(path: string): void {
    if (added.has(path)) return
    added.add(path)
    queue.push(() =>
      whenDone(pipeline.resolve(path, undefined, 'entry'), (resolution) => start(path, resolution)),
    )
  }

  function explainUnresolved(): Diagnostic[] {
    const importers = firstImporters([...graph.starts.keys()].sort().map((path) => graph.starts.get(path)!))
    return unresolved.map(([module, index]) => {
      const chain: string[] = []
      for (let at = importers.get(module); at; at = importers.get(at)) chain.push(at.id)
      return unresolvedImport(
        pipeline,
        module.compiled,
        module.compiled.summary.records[index],
        chain.reverse(),
      )
    })
  }

  async function finish(): Promise<void> {
    await new Promise<void>((resolve) => {
      onIdle = resolve
      drain()
    })
    if (crashes.length > 0) throw crashes[0]
    if (errors.length + unresolved.length > 0)
      throw new VoltError(inOrder([...errors, ...explainUnresolved()]))
    await linkSkippedCycles(pipeline, graph)
  }

  return { graph, add, finish }
}

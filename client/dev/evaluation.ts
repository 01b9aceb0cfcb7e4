// The order in which modules run is that of the ECMAScript specification ("Cyclic Module Records"):
// depth first and synchronous, except that a module waits for imports that have a top-level `await`.
// The modules of a cycle count as one, and are found as Tarjan finds strongly connected components.
import { localsOf } from './bindings.ts'
import { type Instance, instanceOf } from './registry.ts'

interface Waiting {
  /** When it began to wait. Modules that become ready together run in this order. */
  since: number
  /** How many imports it still waits for. */
  imports: number
  importers: Evaluated[]
  listeners: (() => void)[]
}

interface Evaluated extends Instance {
  waiting?: Waiting
  /** The first module entered of its cycle, which finishes last. */
  cycleRoot?: Evaluated
}

interface Visit {
  instance: Evaluated
  nextImport: number
  index: number
  /** The lowest index that it leads back to. */
  lowest: number
  awaited: Evaluated[]
}

let clock = 0

/** Runs a module after its imports. It gives a promise only if there is something to wait for. */
export function evaluate(instance: Evaluated): Promise<void> | undefined {
  if (instance.status === 'new') runGraph(instance)
  const last = instance.cycleRoot ?? instance
  const check = (): void => {
    const failure = instance.failure ?? last.failure
    if (failure) throw failure.error
  }
  check()
  const { waiting } = last
  return waiting && new Promise<void>((resolve) => waiting.listeners.push(resolve)).then(check)
}

function runGraph(root: Evaluated): void {
  const path: Visit[] = []
  /** Entered, and in a cycle that is not closed yet. */
  const open: Evaluated[] = []
  const visits = new Map<Instance, Visit>()

  function enter(instance: Evaluated): void {
    const index = clock++
    const visit = { instance, nextImport: 0, index, lowest: index, awaited: [] }
    instance.status = 'running'
    instance.order ??= index
    visits.set(instance, visit)
    open.push(instance)
    path.push(visit)
  }

  function pass(visit: Visit, imported: Evaluated): void {
    const last = imported.cycleRoot ?? imported
    const failure = imported.failure ?? last.failure
    if (failure) throw failure.error
    // One that is running but not among the visits has called `require`, which led here.
    if (imported.status === 'running') {
      visit.lowest = Math.min(visit.lowest, visits.get(imported)?.lowest ?? Infinity)
    }
    if (last.waiting) visit.awaited.push(last)
  }

  function leave({ instance, index, lowest, awaited }: Visit): void {
    if (awaited.length > 0 || instance.definition.kind === 'async') {
      instance.waiting = { since: clock++, imports: awaited.length, importers: [], listeners: [] }
      for (const imported of awaited) imported.waiting!.importers.push(instance)
      if (awaited.length === 0) startBody(instance)
    } else runBody(instance)
    if (lowest < index) return
    for (const member of open.splice(open.lastIndexOf(instance))) {
      member.status = member.waiting ? 'waiting' : 'done'
      member.cycleRoot = instance
    }
  }

  try {
    enter(root)
    while (path.length > 0) {
      const visit = path[path.length - 1]
      const id = visit.instance.definition.imports?.[visit.nextImport]
      if (id === undefined) {
        leave(path.pop()!)
        continue
      }
      const imported = instanceOf(id)
      if (imported.status === 'new') enter(imported)
      else {
        pass(visit, imported)
        visit.nextImport++
      }
    }
  } catch (error) {
    for (const instance of open) reject(instance, error)
  }
}

function runBody(instance: Instance): unknown {
  if (instance.require) return instance.require()
  localsOf(instance)
  return instance.body!.next()
}

function startBody(instance: Evaluated): void {
  const finished = runBody(instance) as Promise<unknown>
  finished.then(
    () => resume(instance),
    (error) => reject(instance, error),
  )
}

function finish(instance: Evaluated): void {
  const listeners = instance.waiting?.listeners ?? []
  instance.status = 'done'
  instance.waiting = undefined
  for (const listener of listeners) listener()
}

/** Runs the importers that waited for nothing but this module, and theirs in turn. */
function resume(finished: Evaluated): void {
  if (finished.failure) return
  const ready = [finished]
  for (const instance of ready) {
    if (instance !== finished && instance.definition.kind === 'async') continue
    for (const importer of instance.waiting!.importers) {
      if (importer.waiting && !importer.cycleRoot?.failure && --importer.waiting.imports === 0) {
        ready.push(importer)
      }
    }
  }
  finish(ready.shift()!)
  for (const instance of ready.sort((a, b) => a.waiting!.since - b.waiting!.since)) {
    if (instance.failure) continue
    if (instance.definition.kind === 'async') startBody(instance)
    else runLate(instance)
  }
}

function runLate(instance: Evaluated): void {
  try {
    runBody(instance)
    finish(instance)
  } catch (error) {
    reject(instance, error)
  }
}

function reject(thrower: Evaluated, error: unknown): void {
  const affected = new Set([thrower])
  for (const instance of affected) {
    if (instance.failure) continue
    instance.failure = { error }

    for (const importer of instance.waiting?.importers ?? []) affected.add(importer)
    finish(instance)
  }
}

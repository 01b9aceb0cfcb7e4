// From definitions to instances that are ready to run.
import { __commonJS } from '../bundle-helpers.ts'
import { redefine } from './bindings.ts'
import { evaluate } from './evaluation.ts'
import type { Definition } from './protocol.ts'
import {
  closureOf,
  definitions,
  dependenciesOf,
  grownBarrels,
  type Instance,
  instanceOf,
  instances,
} from './registry.ts'
import type { Scope } from './scope.ts'

/** The first steps of modules with top-level `await`, which take a few microtasks to end. */
const firstSteps = new Set<Promise<unknown>>()

let scopeOf: (instance: Instance) => Scope

export function useScope(create: typeof scopeOf): void {
  scopeOf = create
}

export function createInstance(definition: Definition): Instance {
  const instance: Instance = { definition, status: 'new' }
  const scope = scopeOf(instance)
  const factory = definition.run as (this: unknown, ...args: unknown[]) => unknown
  if (definition.kind === 'commonjs' || definition.kind === 'native') {
    instance.require = __commonJS((exports, module) => factory.call(exports, exports, module, scope))
  } else instance.body = factory(scope) as Generator
  instances.set(definition.id, instance)
  return instance
}

/** Follows `createInstance` once all that the instances import has an instance too. */
export function prepare(created: Instance[]): void {
  for (const { definition, body, locals } of created) {
    if (definition.kind !== 'async' || locals) continue
    const step: Promise<unknown> = (body as AsyncGenerator).next().then(() => firstSteps.delete(step))
    firstSteps.add(step)
  }
}

/** Makes an instance of each module that `id` reaches and that has none. */
export function instantiate(id: string): Instance[] {
  const missing = closureOf(id, new Set()).filter((definition) => !instances.has(definition.id))
  return missing.map(createInstance)
}

/** What barrels that have run already now import too. It has to run before whatever asked for it. */
const lateImports: Instance[] = []

/** Lets running barrels pass on the names that they have gained, where all that this takes has arrived. */
export function extendBarrels(): boolean {
  const ready = [...grownBarrels].filter((id) =>
    dependenciesOf(definitions.get(id)!).every((each) => definitions.has(each)),
  )
  for (const id of ready) {
    grownBarrels.delete(id)
    const instance = instances.get(id)
    if (instance) redefine(instance, definitions.get(id)!)
  }
  for (const id of ready.filter((each) => instances.has(each))) {
    prepare(instantiate(id))
    const { status, definition } = instanceOf(id)
    const imported = status === 'new' ? [] : (definition.imports ?? []).map(instanceOf)
    lateImports.push(...imported.filter((each) => each.status === 'new'))
  }
  return ready.length > 0
}

/** It gives a promise only if there is something to wait for. */
export function evaluateWithLateImports(instance: Instance): Promise<void> | undefined {
  const waits = lateImports.splice(0).flatMap((imported) => evaluate(imported) ?? [])
  return waits.length > 0 ? Promise.all(waits).then(() => evaluate(instance)) : evaluate(instance)
}

export function run(instance: Instance): Promise<void> | undefined {
  if (firstSteps.size === 0) return evaluateWithLateImports(instance)
  return Promise.all(firstSteps).then(() => evaluateWithLateImports(instance))
}

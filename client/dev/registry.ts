// One registry holds the modules of every entry on the page, so each runs once.
import type { Definition } from './protocol.ts'

export type Getter = () => unknown
export type Namespace = Record<string | symbol, unknown>

/** One run of a definition. A hot update puts a new instance in its place. */
export interface Instance {
  definition: Definition
  /** `waiting` is for a top-level `await`, its own or that of an import. */
  status: 'new' | 'running' | 'waiting' | 'done'
  /** Set when it threw, or an import of it did. */
  failure?: { error: unknown }
  /** When the module was first entered, among all modules. */
  order?: number
  /** The getters of an ES module's own exports. */
  locals?: Record<string, Getter>
  body?: Generator | AsyncGenerator
  /** Gives the exports of CommonJS or an external. */
  require?: () => unknown
}

export const definitions = new Map<string, Definition>()
export const instances = new Map<string, Instance>()
/** The modules that were started from outside, in order. */
export const roots = new Map<string, 'entry' | 'lazy'>()

/** Modules on the page whose newer definition has the same code, and only passes on more names. */
export const grownBarrels = new Set<string>()

export function isNewer(definition: Definition, than: Definition | undefined): boolean {
  return !than || (definition.revision ?? 0) > (than.revision ?? 0)
}

export function define(definition: Definition): void {
  const { id, scriptRevision, style } = definition
  if (!isNewer(definition, definitions.get(id))) return
  definitions.set(id, definition)
  const running = instances.get(id)?.definition
  if (running && running.scriptRevision === scriptRevision && running.style === style) grownBarrels.add(id)
  else grownBarrels.delete(id)
}

export function instanceOf(id: string): Instance {
  const instance = instances.get(id)
  if (!instance) throw new Error(`The module ${id} changed while it was loading. Reload the page.`)
  return instance
}

export function dependenciesOf({ imports = [], requires }: Definition): string[] {
  return requires ? [...imports, ...requires] : imports
}

/** The definitions that `id` reaches and that are not `seen`, each after those that it imports. */
export function closureOf(id: string, seen: Set<string>): Definition[] {
  const closure: Definition[] = []
  const todo: (string | Definition)[] = [id]
  for (let next = todo.pop(); next !== undefined; next = todo.pop()) {
    if (typeof next !== 'string') closure.push(next)
    else if (!seen.has(next)) {
      seen.add(next)
      const definition = instances.get(next)?.definition ?? definitions.get(next)
      if (!definition) continue
      todo.push(definition)
      const dependencies = dependenciesOf(definition)
      for (let index = dependencies.length - 1; index >= 0; index--) todo.push(dependencies[index])
    }
  }
  return closure
}

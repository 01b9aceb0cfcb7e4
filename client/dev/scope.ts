// What printed code calls as `$volt`, as far as it is the same in a page and in the server's own process.
import { __name, __require } from '../bundle-helpers.ts'
import { type Bindings, bindingsOf, exportsOf, namespaceOf } from './bindings.ts'
import { evaluate } from './evaluation.ts'
import { type Getter, type Instance, instanceOf, type Namespace } from './registry.ts'

export class Scope {
  protected readonly instance: Instance
  /** A setter for each exported variable. Assignments go through it, so that entries' exports stay live. */
  live: object | undefined

  constructor(instance: Instance) {
    this.instance = instance
  }

  export(getters: Record<string, Getter>, live?: object): void {
    this.instance.locals = getters
    this.live = live
  }

  /** An exported variable has been assigned to. */
  changed(): void {}

  /** `which` is a position among the imports, or in a barrel an id. */
  #imported(which: number | string): Instance {
    return instanceOf(typeof which === 'string' ? which : this.instance.definition.imports![which])
  }

  bind(which: number | string): Bindings {
    return bindingsOf(this.#imported(which), this.instance.definition.nodeInterop)
  }

  /** An importer keeps the instance that it started with, also for a namespace that is made later. */
  bindNamespace(which: number | string): Getter & { members: Getter } {
    const { nodeInterop } = this.instance.definition
    const imported = this.#imported(which)
    const namespace = (): Namespace => namespaceOf(imported, nodeInterop)
    // `ns.x` reads CommonJS as `import { x }` does: at each use, and whether or not `x` is listed.
    return Object.assign(namespace, {
      members: imported.require ? () => Object(imported.require!()) : namespace,
    })
  }

  require(id: string): unknown {
    const required = instanceOf(id)
    if (required.require) {
      const exports = exportsOf(required)
      if (required.status === 'new') required.status = 'done'
      return exports
    }
    if (evaluate(required)) throw new Error(`Cannot require ${id}, which waits for a top-level await`)
    return exportsOf(required)
  }

  importMissing(specifier: string): Promise<unknown> {
    return Promise.resolve(specifier).then(__require)
  }

  nameDefault(target: object): void {
    __name(target, 'default')
  }
}

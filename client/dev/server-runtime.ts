// Runs modules in the dev server's own process, by the same rules as in a page. Each loader has a copy of this script.
import { namespaceOf } from './bindings.ts'
import { extendBarrels, instantiate, prepare, run, useScope } from './instances.ts'
import type { ServerHost, ServerRuntime } from './protocol.ts'
import { define, instanceOf, instances, type Namespace } from './registry.ts'
import { Scope } from './scope.ts'

let host: ServerHost

async function load(id: string, nodeInterop?: boolean): Promise<Namespace> {
  extendBarrels()
  prepare(instantiate(id))
  const instance = instanceOf(id)
  await run(instance)
  return namespaceOf(instance, nodeInterop)
}

class ServerScope extends Scope {
  #meta: object | undefined

  get unknownRequire(): (specifier: string) => unknown {
    return host.requireFrom(this.instance.definition.id)
  }

  async import(id: string): Promise<unknown> {
    await host.define(id)
    return load(id, this.instance.definition.nodeInterop)
  }

  async importComputed(specifier: unknown, options?: object): Promise<unknown> {
    return host.importFrom(this.instance.definition.id, `${specifier}`, options)
  }

  url(path: string): string {
    return host.urlOf(path)
  }

  workerUrl(path: string): string {
    return host.urlOf(path)
  }

  get meta(): object {
    return (this.#meta ??= host.metaOf(this.instance.definition.id))
  }
}

const runtime: ServerRuntime = {
  start(given) {
    host = given
    useScope((instance) => new ServerScope(instance))
  },
  define,
  forget(ids) {
    for (const id of ids) instances.delete(id)
    for (const [id, { failure }] of instances) if (failure) instances.delete(id)
  },
  load,
}

export default runtime

// A binding is a function that gives an export's present value: `count` is printed as `_store.count()`.
import { __default, __namespace, __star, __toCommonJS, __toESM } from '../bundle-helpers.ts'
import type { Definition } from './protocol.ts'
import { type Getter, type Instance, instanceOf, type Namespace } from './registry.ts'

const OWNER = Symbol('owner')
/** The export that `require` gives in place of the namespace. */
const FOR_REQUIRE = 'module.exports'

/** A module's bindings, as importers that follow one rule for CommonJS see them. */
export interface Bindings {
  [OWNER]: { instance: Instance; nodeInterop: boolean }
  [name: string]: Getter
}

interface Views {
  bindings?: Bindings
  nodeBindings?: Bindings
  namespace?: Namespace
  nodeNamespace?: Namespace
  required?: Namespace
  reexports?: Map<string, [string, string | null]>
}

/** What has been made of an instance so far. */
type Viewed = Instance & Views

// Each name is looked up at its first use and then kept as an own property, so nothing is spent on
// the exports that are never read, and the order in which the modules of a cycle start cannot matter.
const findOnFirstUse = new Proxy(Object.create(null), {
  get(_target, name, bindings: Bindings) {
    if (typeof name === 'symbol' || !Object.hasOwn(bindings, OWNER)) return undefined
    const { instance, nodeInterop } = bindings[OWNER]
    const value = findExport(instance, name, nodeInterop) ?? (() => undefined)
    Object.defineProperty(bindings, name, { value, enumerable: true })
    return value
  },
})

export function bindingsOf(instance: Viewed, nodeInterop = false): Bindings {
  const key = nodeInterop && instance.require ? 'nodeBindings' : 'bindings'
  return (instance[key] ??= {
    __proto__: findOnFirstUse,
    [OWNER]: { instance, nodeInterop },
  } as Bindings)
}

/** Runs the first step of an ES module, which hoists its functions and declares its exports. */
export function localsOf(instance: Instance): Record<string, Getter> {
  if (!instance.locals) void instance.body!.next()
  return instance.locals!
}

function reexportsOf(instance: Viewed): Map<string, [string, string | null]> {
  const { reexports = [] } = instance.definition
  return (instance.reexports ??= new Map(reexports.map(([name, id, imported]) => [name, [id, imported]])))
}

/** Gives an instance a definition with the same code and more re-exports. */
export function redefine(instance: Viewed, definition: Definition): void {
  instance.definition = definition
  instance.reexports = instance.namespace = instance.required = undefined
}

function foreignExport({ require, definition }: Instance, name: string, nodeInterop: boolean): Getter {
  if (name !== 'default' || definition.kind === 'native') return () => (require!() as Namespace)[name]
  return nodeInterop ? require! : () => __default(require!())
}

function openStarExport(ids: string[], name: string): Getter {
  return () => {
    const sources = ids.map((id) => Object(instanceOf(id).require!()) as Namespace)
    return sources.find((exports) => name in exports)?.[name]
  }
}

/** Nothing for a name that leads nowhere, as a re-exported TypeScript type does. */
function findExport(instance: Instance, name: string, nodeInterop: boolean): Getter | undefined {
  let passed: Set<unknown> | undefined
  while (!instance.require) {
    const locals = localsOf(instance)
    if (Object.hasOwn(locals, name)) return locals[name]
    const { openStars, nodeInterop: followsNode = false } = instance.definition
    const reexport = reexportsOf(instance).get(name)
    if (!reexport)
      return openStars && name !== 'default' && name !== FOR_REQUIRE
        ? openStarExport(openStars, name)
        : undefined
    if ((passed ??= new Set()).has(reexport)) return undefined
    passed.add(reexport)
    const source = instanceOf(reexport[0])
    if (reexport[1] === null) return () => namespaceOf(source, followsNode)
    instance = source
    name = reexport[1]
    nodeInterop = followsNode
  }
  return foreignExport(instance, name, nodeInterop)
}

export function namespaceOf(instance: Viewed, nodeInterop = false): Namespace {
  const key = nodeInterop && instance.require ? 'nodeNamespace' : 'namespace'
  if (instance[key]) return instance[key]
  if (instance.definition.kind === 'native') return instance.require!() as Namespace

  const open = instance.require ? [instance] : (instance.definition.openStars ?? []).map(instanceOf)
  const namespace = instance.require ? __toESM(instance.require(), nodeInterop) : esNamespace(instance, open)
  // In a cycle, CommonJS may have more names to come.
  if (open.every(({ status }) => status === 'done')) instance[key] = namespace
  return namespace
}

function esNamespace(instance: Instance, openStars: Instance[]): Namespace {
  const getters: Record<string, Getter> = Object.assign(Object.create(null), localsOf(instance))
  for (const name of reexportsOf(instance).keys()) {
    const getter = findExport(instance, name, false)
    if (getter) getters[name] = getter
  }
  for (const source of openStars) if (source.status !== 'new') __star(getters, source.require!())
  delete getters[FOR_REQUIRE]
  return __namespace(getters)
}

/** What `require` gives. */
export function exportsOf(instance: Viewed): unknown {
  if (instance.definition.kind === 'commonjs') return instance.require!()
  const chosen = instance.definition.kind !== 'native' && findExport(instance, FOR_REQUIRE, false)
  if (chosen) return chosen()
  return (instance.required ??= __toCommonJS(namespaceOf(instance)))
}

import type { Config } from '../config/config.ts'
import type { Diagnostic } from '../diagnostics/diagnostic.ts'
import { isFileId, isInside, relativePath } from '../files/paths.ts'
import type { CompiledModule } from '../graph/module.ts'
import type { StarExports } from './exports.ts'

export interface External {
  specifier: string
  global?: string
  attributes: string
}

export interface FileUrl {
  /** Encoded, and without `server.prefix`. */
  path: string
  /** The worker's module, if it is a worker. */
  worker?: string
}

/** A module as it was compiled and resolved at one time. It never changes. */
export interface Snapshot {
  compiled: CompiledModule
  /** By import record. Unset where nothing was found. */
  targets: (DevModule | undefined)[]
  /** By ref, for the files that it emitted. */
  fileUrls: Map<string, FileUrl>
  /** Finished CSS, with `ORIGIN_MARK` in its URLs. */
  style?: string
}

/** A module as packs hold it. A change makes a new one. */
export interface Factory {
  module: DevModule
  /** Unset for the empty stand-in of a module that cannot run. */
  snapshot?: Snapshot
  /** The properties of its definition, and the text of its function. */
  header: string
  body: string
  /** Both are 0 for the first factory of a module, so that a pack's URL holds from one run to the next. */
  revision: number
  scriptRevision: number
}

export interface DevModule {
  readonly id: string
  /** What the client and URLs call it. */
  readonly path: string
  external?: External
  /** Whether its package says that it has no side effects. */
  isPure?: boolean
  /** `linked` once its imports have been checked against what they import. */
  state: 'new' | 'loading' | 'loaded' | 'linked'
  loading?: Promise<void>
  /** The last that compiled. */
  snapshot?: Snapshot
  /** Its static imports, then what it requires. */
  dependencies: DevModule[]
  lazy: DevModule[]
  importers: Set<DevModule>
  lazyImporters?: Set<DevModule>
  stars?: StarExports
  /** Its exports as of its last link, to tell whether its importers need linking again. */
  exportShape?: string
  loadErrors: Diagnostic[]
  linkErrors: Diagnostic[]
  factory?: Factory
  /** For a page or a worker: the revision at which it last changed in a way that takes a reload. */
  reloadAt: number
}

/** Stands for the server's origin in a style, which only the browser knows for sure. */
export const ORIGIN_MARK = '__VOLT_ORIGIN__'

export function createModule(id: string, path: string): DevModule {
  return {
    id,
    path,
    state: 'new',
    dependencies: [],
    lazy: [],
    importers: new Set(),
    loadErrors: [],
    linkErrors: [],
    reloadAt: 0,
  }
}

/** A URL cannot hold a backslash, or a segment that is `.` or `..`. */
function virtualPath(id: string): string {
  const segments = id.replaceAll('\0', '__x00__').split(/[/\\]/)
  return `/@id/${segments.map((segment) => segment.replace(/^\.\.?$/, '_$&')).join('/')}`
}

/** `/src/app.ts` under `root`, `/@fs/…` for any other file, and `/@id/…` for a virtual module. */
export function pathOf({ root }: Config, id: string): string {
  if (!isFileId(id)) return virtualPath(id)
  return isInside(root, id) ? `/${relativePath(root, id)}` : `/@fs/${id.replace(/^\//, '')}`
}

export function errorsOf({ loadErrors, linkErrors }: DevModule): Diagnostic[] {
  return [...loadErrors, ...linkErrors]
}

/** What the roots reach by static imports, each after its own imports: the order of effects and styles. */
export function closureOf(roots: Iterable<DevModule>): DevModule[] {
  const closure: DevModule[] = []
  const seen = new Set<DevModule>()
  const path: DevModule[] = []
  const nextImports: number[] = []
  const enter = (module: DevModule): void => {
    if (seen.has(module)) return
    seen.add(module)
    path.push(module)
    nextImports.push(0)
  }
  for (const root of roots) {
    for (enter(root); path.length > 0;) {
      const top = path.length - 1
      const imported = path[top].dependencies[nextImports[top]++]
      if (imported) enter(imported)
      else {
        closure.push(path.pop()!)
        nextImports.pop()
      }
    }
  }
  return closure
}

/** The modules themselves, and all that import them in any number of steps. */
export function ancestorsOf(modules: Iterable<DevModule>, throughLazy = false): Set<DevModule> {
  const ancestors = new Set(modules)
  for (const module of ancestors) {
    for (const importer of module.importers) ancestors.add(importer)
    if (throughLazy) for (const importer of module.lazyImporters ?? []) ancestors.add(importer)
  }
  return ancestors
}

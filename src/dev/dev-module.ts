// What the dev server keeps on each module of the graph.
import type { Diagnostic } from '../base/diagnostics/diagnostic.ts'
import { isFileId, isInside, relativePath } from '../base/files/paths.ts'
import { postOrder } from '../base/walks.ts'
import type { CompiledModule } from '../compile/compiled-module.ts'
import type { Config } from '../config/config.ts'
import { dependenciesOf, type GraphModule } from '../graph/graph.ts'

export interface FileUrl {
  /** Encoded, and without `server.prefix`. */
  path: string
  /** The worker's module, if it is a worker. */
  worker?: string
}

export interface ModuleFiles {
  /** By ref, for the files that it emitted. */
  fileUrls: Map<string, FileUrl>
  /** Finished CSS, with `ORIGIN_MARK` in its URLs. */
  style?: string
}

/** All that a factory is printed from. It never changes. */
export interface Snapshot extends ModuleFiles {
  compiled: CompiledModule
  targets: (DevModule | undefined)[]
  /** A barrel gains imports as more of its names are used, so its code cannot go by their positions. */
  isBarrel: boolean
  isForServer: boolean
}

/** A module as packs hold it. A change makes a new one. */
export interface Factory {
  module: DevModule
  snapshot: Snapshot
  /** The properties of its definition, and the text of its function, which is printed when it is first asked for. */
  header: string
  body(): string
  /** All three are 0 for the first factory of a module, so that a pack's URL holds from one run to the next. */
  revision: number
  /** When anything last changed but for a barrel's gaining imports. */
  editRevision: number
  /** The same, and not counting its style. */
  scriptRevision: number
}

export interface DevModule extends GraphModule {
  /** What the client and URLs call it. */
  readonly path: string
  files: ModuleFiles
  /** Its exports as of its last link, to tell whether its importers need linking again. */
  exportShape: string | undefined
  /** About its imports: one that is not found, or a name that is not exported. */
  linkErrors: Diagnostic[]
  factory: Factory | undefined
  /** For a page or a worker: the revision at which it last changed in a way that takes a reload. */
  reloadAt: number
}

/** Stands for the server's origin in a style, which only the browser knows for sure. */
export const ORIGIN_MARK = '__VOLT_ORIGIN__'

export const NO_FILES: ModuleFiles = { fileUrls: new Map() }

export function createDevModule(config: Config, module: GraphModule): DevModule {
  return Object.assign(module, {
    path: module.external ? `/@external/${encodeURIComponent(module.id)}` : pathOf(config, module.id),
    files: NO_FILES,
    exportShape: undefined,
    linkErrors: [],
    factory: undefined,
    reloadAt: 0,
  }) as DevModule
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
  return postOrder(roots, dependenciesOf)
}

export function hasTopLevelAwait(modules: DevModule[]): boolean {
  return modules.some(({ summary }) => summary.hasTopLevelAwait)
}

// What a URL's path stands for, if it may be served.
import { existsSync } from 'node:fs'
import { extensionOf, isFileId, isOnShareOf, withoutQuery } from '../../base/files/paths.ts'
import { realPathOf } from '../../config/entries.ts'
import { isStylesheet } from '../../css/language.ts'
import { moduleFor } from '../../graph/graph.ts'
import { compileEverything } from '../compiling.ts'
import type { DevModule } from '../dev-module.ts'
import { isAsset } from '../emitted-files.ts'
import type { Session } from '../session.ts'
import { type AllowedFile, findFile, isBelow } from './allowed-files.ts'

const SCRIPT_EXTENSION = /^\.(?:[cm]?[jt]sx?|vue|svelte)$/

export function isScript(file: string): boolean {
  return SCRIPT_EXTENSION.test(extensionOf(file))
}

function isSourceOrAsset({ config }: Session, file: string): boolean {
  const extension = extensionOf(file)
  return (
    isScript(file) ||
    isStylesheet(file) ||
    isAsset(file) ||
    extension === '.json' ||
    extension in config.loaders
  )
}

export function findPublicFile({ config: { publicDir } }: Session, path: string): AllowedFile | undefined {
  const file = publicDir && findFile(publicDir + path, { folders: [realPathOf(publicDir)] })
  return typeof file === 'object' ? file : undefined
}

/** It lies in a folder that is served, but is the server's code and not the page's. */
async function isOnlyForServer(session: Session, file: string): Promise<boolean> {
  const isForPage = (): boolean =>
    session.graph.modules.has(file) || session.assetFiles.has(file) || isStylesheet(file)
  const graph = session.serverSide?.session.graph
  if (isForPage() || !(graph?.modules.has(file) || graph?.dependents.has(file))) return false
  await compileEverything(session)
  return !isForPage()
}

/** The file at a path under `root`, or under `/@fs`. */
export async function findSourceFile(
  session: Session,
  path: string,
): Promise<AllowedFile | 'refused' | undefined> {
  const { config, graph } = session
  const file = path.startsWith('/@fs/') ? path.slice(4).replace(/^\/(?=[a-z]:\/)/i, '') : config.root + path
  // On Windows, merely looking at `//host/share` would connect to that host.
  if (file.startsWith('//') && !isOnShareOf(config.root, file)) return undefined
  const allowance = {
    folders: config.server.allow,
    isReached: (real: string): boolean =>
      graph.modules.has(real) ||
      session.assetFiles.has(real) ||
      (config.rootIsSubfolder && isBelow(config.root, real) && isSourceOrAsset(session, real)),
  }
  if (config.server.isDenied && existsSync(file) && [file, realPathOf(file)].some(config.server.isDenied))
    return 'refused'
  const found = findFile(file, allowance)
  if (typeof found === 'object' && (await isOnlyForServer(session, found.path))) return 'refused'
  if (found !== 'refused' || !isSourceOrAsset(session, file)) return found
  // It may be reached by an entry or a lazy import that no one has asked for yet.
  await compileEverything(session)
  return findFile(file, allowance)
}

/** A module that the app imports and that is no plain file: a virtual one, or one with a query. */
export function findSpecialModule(session: Session, path: string): DevModule | undefined {
  const module = session.byPath.get(path)
  return module && !module.external && (module.id.includes('?') || !isFileId(module.id)) ? module : undefined
}

/** A virtual module that a plugin answers for, such as one named by a tag that it put into the page. */
export async function findVirtualModule(
  { pipeline, graph }: Session,
  path: string,
): Promise<DevModule | undefined> {
  if (path.includes('?')) return undefined
  const specifier = path.replace(/^\/@id\//, '')
  const resolution = await Promise.resolve(pipeline.resolve(specifier, undefined, 'entry'))
  // Only `findFile` may lead to a file.
  if (!resolution || resolution.external || resolution.id.startsWith('\0volt/')) return undefined
  return existsSync(withoutQuery(resolution.id).replace('\0', ''))
    ? undefined
    : moduleFor(graph, resolution.id)
}

/** The module named by what follows `/@volt/css`, `/@volt/load` and the like. */
export async function findModule(session: Session, path: string): Promise<DevModule | 'refused' | undefined> {
  const known = session.byPath.get(path)
  if (known) return known
  // A page that was rendered on the server may link a component's styles before any script has asked for them.
  const rendered = session.serverSide?.session.byPath.get(path)
  if (rendered?.compiled?.source.style) return moduleFor(session.graph, rendered.id)
  const file = await findSourceFile(session, path)
  return typeof file === 'object' ? moduleFor(session.graph, file.path) : file
}

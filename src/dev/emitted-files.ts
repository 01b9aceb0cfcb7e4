// The URLs of what plugins emit. Nothing is copied or bundled for them in dev.
import { posix } from 'node:path'
import { ASSET_EXTENSIONS } from '../assets/asset-link.ts'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { encodePath, extensionOf, isFileId, isInside } from '../base/files/paths.ts'
import type { MaybePromise } from '../base/maybe-promise.ts'
import type { CompiledModule } from '../compile/compiled-module.ts'
import { isStylesheet } from '../css/language.ts'
import { renderStyles } from '../css/render-styles.ts'
import { moduleFor } from '../graph/graph.ts'
import type { EmittedAsset, EmittedFile, EmittedScript, Source } from '../pipeline/source.ts'
import {
  type DevModule,
  type FileUrl,
  type ModuleFiles,
  NO_FILES,
  ORIGIN_MARK,
  pathOf,
} from './dev-module.ts'
import type { Session } from './session.ts'

export function isAsset(file: string): boolean {
  return ASSET_EXTENSIONS.includes(extensionOf(file))
}

/** Makes an asset available, and gives its URL's path. */
export function publishAsset(session: Session, asset: EmittedAsset): string {
  const { config } = session.pipeline
  const { ref, name, fileName, originalFileName: file, source } = asset
  const isOnDisk = file !== undefined && source === undefined
  if (isOnDisk && fileName && config.publicDir && isInside(config.publicDir, file))
    return `/${encodePath(fileName)}`
  session.assets.set(ref, asset)
  if (isOnDisk && !session.assetFiles.has(file)) session.assetFiles.set(file, 0)

  // A script or a stylesheet would be compiled at its own path, but is wanted as it is.
  const path =
    isOnDisk && isAsset(file) && isInside(config.root, file)
      ? pathOf(config, file)
      : `/@volt/file/${ref}/${posix.basename(fileName ?? name ?? file ?? 'asset')}`
  // A new URL makes the browser show the new picture. It goes in the path, as users add their own queries.
  const revision = isOnDisk && session.assetFiles.get(file)
  return encodePath(revision ? `/@volt/file/${ref}.${revision}/${posix.basename(path)}` : path)
}

/**
 * The asset at `/<ref>/<name>`. Those with a `fileName` lie side by side in a build, so code may reach one by
 * changing the name in the URL of another, as Leaflet does for its markers.
 */
export function findEmittedAsset({ assets }: Session, path: string): EmittedAsset | undefined {
  const asset = assets.get(/^\/(\w+)/.exec(path)?.[1] ?? '')
  const name = posix.basename(path)
  if (asset?.fileName === undefined || posix.basename(asset.fileName) === name) return asset
  const sibling = posix.join(posix.dirname(asset.fileName), name)
  return [...assets.values()].findLast(({ fileName }) => fileName === sibling)
}

export function publishScript(session: Session, { type, classic }: EmittedScript, id: string): FileUrl {
  const module = moduleFor(session.graph, id)
  const path = encodePath(module.path)
  if (type === 'chunk') return { path: isStylesheet(id) ? `/@volt/css${path}` : `/@volt/entry${path}` }
  session.workers.add(module)
  return { path: `/@volt/${classic ? 'worker' : 'entry'}${path}`, worker: module.path }
}

async function publishFile(session: Session, file: EmittedFile): Promise<FileUrl> {
  if (file.type === 'asset') return { path: publishAsset(session, file) }
  const resolution = await session.pipeline.resolve(file.id, undefined, 'entry')
  if (!resolution && !isFileId(file.id))
    fail('unresolved-entry', `Cannot find the emitted ${file.type} "${file.id}"`)
  return publishScript(session, file, resolution?.id ?? file.id)
}

/** Gives URLs to the files that a module emitted, and finishes its style. Most modules have neither, and make no promise. */
export function publishFiles(
  session: Session,
  module: DevModule,
  { source }: CompiledModule,
): MaybePromise<void> {
  for (const file of source.watchFiles)
    if (isAsset(file) && !session.assetFiles.has(file)) session.assetFiles.set(file, 0)
  if (!source.style && source.emitted.length === 0) return void (module.files = NO_FILES)
  return filesOf(session, source).then((files) => void (module.files = files))
}

async function filesOf(session: Session, source: Source): Promise<ModuleFiles> {
  const { config } = session
  const fileUrls = new Map<string, FileUrl>()
  for (const file of source.emitted) fileUrls.set(file.ref, await publishFile(session, file))
  if (!source.style) return { fileUrls }
  const fileUrl = (ref: string): string =>
    ORIGIN_MARK + config.server.prefix + fileUrls.get(ref)?.path.slice(1)
  const { code } = await renderStyles([source.style], { config, minify: false, sourcemap: false, fileUrl })
  return { fileUrls, style: code }
}

// The URLs of what plugins emit. Nothing is copied or bundled for them in dev.
import { posix } from 'node:path'
import { ASSET_EXTENSIONS } from '../../plugins/assets/asset-types.ts'
import { isStylesheet } from '../css/language.ts'
import { fail } from '../diagnostics/diagnostic.ts'
import { extensionOf, isFileId, isInside } from '../files/paths.ts'
import { encodePath } from '../html/tags.ts'
import type { EmittedAsset, EmittedFile, EmittedScript } from '../pipeline/source.ts'
import { type FileUrl, pathOf } from './dev-module.ts'
import { type Graph, moduleFor } from './graph.ts'

export function isAsset(file: string): boolean {
  return ASSET_EXTENSIONS.includes(extensionOf(file))
}

/** Makes an asset available, and gives its URL's path. */
export function publishAsset(graph: Graph, asset: EmittedAsset): string {
  const { config } = graph.pipeline
  const { ref, name, fileName, originalFileName: file, source } = asset
  const isOnDisk = file !== undefined && source === undefined
  if (isOnDisk && fileName && config.publicDir && isInside(config.publicDir, file))
    return `/${encodePath(fileName)}`
  graph.assets.set(ref, asset)
  if (isOnDisk && !graph.assetFiles.has(file)) graph.assetFiles.set(file, 0)

  // A script or a stylesheet would be compiled at its own path, but is wanted as it is.
  const path =
    isOnDisk && isAsset(file) && isInside(config.root, file)
      ? pathOf(config, file)
      : `/@volt/file/${ref}/${posix.basename(fileName ?? name ?? file ?? 'asset')}`
  // A new URL makes the browser show the new picture. It goes in the path, as users add their own queries.
  const revision = isOnDisk && graph.assetFiles.get(file)
  return encodePath(revision ? `/@volt/file/${ref}.${revision}/${posix.basename(path)}` : path)
}

/**
 * The asset at `/<ref>/<name>`. Those with a `fileName` lie side by side in a build, so code may reach one by
 * changing the name in the URL of another, as Leaflet does for its markers.
 */
export function findEmittedAsset({ assets }: Graph, path: string): EmittedAsset | undefined {
  const asset = assets.get(/^\/(\w+)/.exec(path)?.[1] ?? '')
  const name = posix.basename(path)
  if (asset?.fileName === undefined || posix.basename(asset.fileName) === name) return asset
  const sibling = posix.join(posix.dirname(asset.fileName), name)
  return [...assets.values()].findLast(({ fileName }) => fileName === sibling)
}

export function publishScript(graph: Graph, { type, classic }: EmittedScript, id: string): FileUrl {
  const module = moduleFor(graph, id)
  const path = encodePath(module.path)
  if (type === 'chunk') return { path: isStylesheet(id) ? `/@volt/css${path}` : `/@volt/entry${path}` }
  graph.workers.add(module)
  return { path: `/@volt/${classic ? 'worker' : 'entry'}${path}`, worker: module.path }
}

export async function publishFile(graph: Graph, file: EmittedFile): Promise<FileUrl> {
  if (file.type === 'asset') return { path: publishAsset(graph, file) }
  const resolution = await graph.pipeline.resolve(file.id, undefined, 'entry')
  if (!resolution && !isFileId(file.id))
    fail('unresolved-entry', `Cannot find the emitted ${file.type} "${file.id}"`)
  return publishScript(graph, file, resolution?.id ?? file.id)
}

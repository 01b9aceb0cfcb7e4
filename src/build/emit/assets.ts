// Files that are copied rather than built. Their bytes are known at once, and so are their names.
import { readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { fail, messageOf } from '../../base/diagnostics/diagnostic.ts'
import { relativePath } from '../../base/files/paths.ts'
import { hashOf } from '../../base/hash.ts'
import type { EmittedAsset } from '../../pipeline/source.ts'
import { nameFile, type Namer, reservePath } from './file-names.ts'
import type { OutputAsset, OutputBundle } from './output.ts'

export interface Assets {
  namer: Namer
  bundle: OutputBundle
  paths: Map<string, string>
  /** By name and contents, so that equal files are written once. */
  outputs: Map<string, OutputAsset>
}

function contentsOf({ source, originalFileName, name, fileName }: EmittedAsset): string | Uint8Array {
  if (source !== undefined) return source
  if (originalFileName === undefined) {
    fail(
      'asset-without-source',
      `A plugin emitted the asset "${name ?? fileName}" and never gave its source`,
      { notes: ['Pass "source" to emitFile, or call setAssetSource.'] },
    )
  }
  try {
    return readFileSync(originalFileName)
  } catch (error) {
    return fail('unreadable-file', `Cannot read the asset: ${messageOf(error)}`, { file: originalFileName })
  }
}

/** Adds an asset to the bundle, if it is not there yet, and gives its path. */
export function addAsset({ namer, bundle, paths, outputs }: Assets, asset: EmittedAsset): string {
  const known = paths.get(asset.ref)
  if (known !== undefined) return known
  const source = contentsOf(asset)
  const name = asset.name ?? posix.basename(asset.fileName ?? asset.originalFileName ?? 'asset')
  const originals =
    asset.originalFileName === undefined ? [] : [relativePath(namer.config.root, asset.originalFileName)]
  const hash = hashOf(source)
  const key = `${asset.fileName ?? ''}\0${name}\0${hash}`
  let output = outputs.get(key)
  if (!output) {
    const extension = posix.extname(name)
    const describe = (): { originalFileNames: string[] } => ({ originalFileNames: originals })
    const fileName =
      asset.fileName === undefined
        ? nameFile(namer, {
            kind: 'asset',
            name: name.slice(0, name.length - extension.length),
            extension: extension.toLowerCase(),
            hash,
            describe,
          })
        : reservePath(namer, asset.fileName)
    output = bundle[fileName] = {
      type: 'asset',
      fileName,
      name,
      names: [name],
      originalFileNames: [],
      source,
    }
    outputs.set(key, output)
  }
  output.originalFileNames = [...new Set([...output.originalFileNames, ...originals])]
  paths.set(asset.ref, output.fileName)
  return output.fileName
}

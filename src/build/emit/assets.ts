// Files that are copied rather than built. Their bytes are known at once, and so are their names.
import { readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { fail, messageOf } from '../../base/diagnostics/diagnostic.ts'
import { relativePath } from '../../base/files/paths.ts'
import { hashOf } from '../../base/hash.ts'
import type { FileCache } from '../../cache/files.ts'
import type { EmittedAsset } from '../../pipeline/source.ts'
import { type Contents, contentsOf, integrityOf, withLazySource } from './contents.ts'
import { nameFile, type Namer, reservePath } from './file-names.ts'
import type { OutputAsset, OutputBundle } from './output.ts'

export interface Assets {
  namer: Namer
  bundle: OutputBundle
  files: FileCache
  paths: Map<string, string>
  /** By name and contents, so that equal files are written once. */
  outputs: Map<string, OutputAsset>
}

function readAsset(file: string): Buffer {
  try {
    return readFileSync(file)
  } catch (error) {
    return fail('unreadable-file', `Cannot read the asset: ${messageOf(error)}`, { file })
  }
}

function contentsOfFile(files: FileCache, file: string): Contents {
  let read: Buffer | undefined
  const bytes = (): Buffer => (read ??= readAsset(file))
  const describe = (): string => [bytes().length, hashOf(bytes()), integrityOf(bytes())].join(' ')
  const [size, hash, integrity] = files.derive('assets', file, describe).split(' ')
  return { size: Number(size), bytes, hash: () => hash, integrity: () => integrity, file }
}

function contentsOfAsset(
  files: FileCache,
  { source, originalFileName, name, fileName }: EmittedAsset,
): Contents {
  if (source !== undefined) return contentsOf(source)
  if (originalFileName === undefined) {
    fail(
      'asset-without-source',
      `A plugin emitted the asset "${name ?? fileName}" and never gave its source`,
      { notes: ['Pass "source" to emitFile, or call setAssetSource.'] },
    )
  }
  return contentsOfFile(files, originalFileName)
}

/** Adds an asset to the bundle, if it is not there yet, and gives its path. */
export function addAsset({ namer, bundle, files, paths, outputs }: Assets, asset: EmittedAsset): string {
  const known = paths.get(asset.ref)
  if (known !== undefined) return known
  const contents = contentsOfAsset(files, asset)
  const name = asset.name ?? posix.basename(asset.fileName ?? asset.originalFileName ?? 'asset')
  const originals =
    asset.originalFileName === undefined ? [] : [relativePath(namer.config.root, asset.originalFileName)]
  const hash = contents.hash()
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
    output = bundle[fileName] = withLazySource(
      { type: 'asset', fileName, name, names: [name], originalFileNames: [] },
      contents,
      () => asset.source ?? contents.bytes(),
    )
    outputs.set(key, output)
  }
  output.originalFileNames = [...new Set([...output.originalFileNames, ...originals])]
  paths.set(asset.ref, output.fileName)
  return output.fileName
}

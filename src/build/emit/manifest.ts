import { posix } from 'node:path'
import { portableId } from '../../base/files/paths.ts'
import type { Config } from '../../config/config.ts'
import type { Contents } from './contents.ts'
import type { Manifest, ManifestRecord, OutputAsset, OutputBundle, OutputChunk } from './output.ts'

function listOf(items: Iterable<string>): string[] | undefined {
  const list = [...items]
  return list.length > 0 ? list : undefined
}

function sourcesOf(root: string, output: OutputChunk | OutputAsset): string[] {
  if (output.type === 'asset') return output.originalFileNames ?? []
  return output.facadeModuleId === null ? [] : [portableId(root, output.facadeModuleId)]
}

/** The keys of each file. Where a source stands behind several files, the entry gets its key. */
function assignKeys(root: string, outputs: (OutputChunk | OutputAsset)[]): Map<string, string[]> {
  const taken = new Set<string>()
  const keys = new Map<string, string[]>()
  for (const output of outputs.toSorted((a, b) => Number(b.isEntry === true) - Number(a.isEntry === true))) {
    const own = sourcesOf(root, output).filter((source) => !taken.has(source))
    const short = `_${posix.basename(output.fileName)}`
    if (own.length === 0) own.push(taken.has(short) ? `_${output.fileName}` : short)
    for (const key of own) taken.add(key)
    keys.set(output.fileName, own)
  }
  return keys
}

export function createManifest(
  root: string,
  bundle: OutputBundle,
  contents: Map<string, Contents>,
): Manifest {
  const outputs = Object.values(bundle).filter(
    (output) => output.type === 'chunk' || !(output.fileName.endsWith('.map') || isPage(output)),
  )
  const keys = assignKeys(root, outputs)
  const keysOf = (paths: string[]): string[] | undefined =>
    listOf(paths.flatMap((path) => keys.get(path)?.[0] ?? []))
  const present = (paths: Iterable<string>): string[] | undefined =>
    listOf([...paths].filter((path) => keys.has(path)))
  const importedByEntries = new Set(
    outputs.flatMap((output) => (output.type === 'chunk' && output.isEntry ? output.imports : [])),
  )
  const records: [string, ManifestRecord][] = []
  for (const output of outputs) {
    const integrity = contents.get(output.fileName)!.integrity()
    for (const key of keys.get(output.fileName)!) {
      const src = sourcesOf(root, output).includes(key) ? key : undefined
      const isEntry = output.isEntry || undefined
      if (output.type === 'asset') {
        const name = isEntry && output.name?.replace(/\.css$/, '')
        records.push([key, { file: output.fileName, name, src, isEntry, integrity }])
        continue
      }
      records.push([
        key,
        {
          file: output.fileName,
          name: output.name,
          src,
          isEntry,
          isDynamicEntry: output.isDynamicEntry || undefined,
          imports: keysOf(output.imports),
          dynamicImports: keysOf(output.dynamicImports),
          // Helpers that walk `imports` would put these in front of the entry's own list, out of order.
          css: importedByEntries.has(output.fileName) ? undefined : present(output.viteMetadata.importedCss),
          assets: present(output.viteMetadata.importedAssets),
          integrity,
        },
      ])
    }
  }
  records.sort(([a], [b]) => (a < b ? -1 : 1))
  return JSON.parse(JSON.stringify(Object.fromEntries(records))) as Manifest
}

/** An HTML entry's page, as opposed to an HTML file that some module uses as an asset. */
export function isPage({ fileName, originalFileNames }: OutputAsset): boolean {
  return /\.html?$/i.test(fileName) && (originalFileNames ?? []).every((source) => source === fileName)
}

function withoutIntegrity({ ...record }: ManifestRecord): ManifestRecord {
  delete record.integrity
  return record
}

/** The manifest as it is written. The build itself goes on knowing its files by their integrity. */
export function publishedManifest({ integrity }: Config, manifest: Manifest): Manifest {
  return integrity
    ? manifest
    : Object.fromEntries(Object.entries(manifest).map(([key, record]) => [key, withoutIntegrity(record)]))
}

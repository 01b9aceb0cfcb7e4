// Gives scripts and stylesheets their final names, and adds them to the bundle with their maps.
import type { Config } from '../../config/config.ts'
import type { Built } from '../outputs.ts'
import { type Memory, remember } from '../remember.ts'
import { contentsOf, withLazySource } from './contents.ts'
import { type Namer, placeholderPattern } from './file-names.ts'
import { computeHashes } from './hashes.ts'
import { createMapFile, mapComment, type MapFile } from './map-files.ts'
import type { OutputAsset, OutputBundle } from './output.ts'

const mapFiles: Memory = new WeakMap()
const encodedMaps: Memory = new WeakMap()

function mapFileOf(config: Config, { lines, output: { fileName } }: Built): MapFile | undefined {
  return config.sourcemap
    ? remember(mapFiles, lines, [fileName], () => createMapFile(config, fileName, lines))
    : undefined
}

function encodeMap(
  config: Config,
  mapFile: MapFile,
  fileName: string,
  isStyle: boolean,
): { comment: string; asset?: OutputAsset } {
  const { comment, bytes } = remember(encodedMaps, mapFile, [fileName], () => {
    const json = mapFile.encode(fileName)
    return { comment: mapComment(config, fileName, json, isStyle), bytes: json }
  })
  if (config.sourcemap === 'inline') return { comment }
  return {
    comment,
    asset: withLazySource(
      { type: 'asset', fileName: `${fileName}.map`, names: [], originalFileNames: [] },
      contentsOf(bytes),
      () => bytes.toString(),
    ),
  }
}

export interface Settled {
  /** Puts the hashes into any other text. */
  settle(text: string): string
  /** The maps of packages, and their sources, that went into the maps of the build. */
  mapInputs: string[]
}

export function addToBundle(namer: Namer, files: Built[], bundle: OutputBundle): Settled {
  const { config } = namer
  const placeholder = placeholderPattern(namer)
  const drafts = files.map((file) => {
    const mapFile = mapFileOf(config, file)
    const { code, output } = file
    return {
      path: output.fileName,
      code,
      output,
      mapFile,
      alongside: [String(config.sourcemap), mapFile?.digest ?? ''],
    }
  })
  const hashes = computeHashes(drafts, placeholder)
  const settle = (text: string): string => text.replace(placeholder, (found) => hashes.get(found) ?? found)
  for (const { path, mapFile, output, ...draft } of drafts) {
    const fileName = settle(path)
    const { comment = '', asset } = mapFile
      ? encodeMap(config, mapFile, fileName, output.type === 'asset')
      : {}
    const code = settle(draft.code) + comment
    if (output.type === 'asset') bundle[fileName] = { ...output, fileName, source: code }
    else {
      const { importedCss, importedAssets } = output.viteMetadata
      bundle[fileName] = Object.assign(output, {
        fileName,
        code,
        // A plugin may change it, and the next build may use it again.
        map: mapFile ? { ...mapFile.map, sources: [...mapFile.map.sources] } : null,
        imports: output.imports.map(settle),
        dynamicImports: output.dynamicImports.map(settle),
        viteMetadata: {
          importedCss: new Set([...importedCss].map(settle)),
          importedAssets: new Set([...importedAssets].map(settle)),
        },
      })
    }
    if (asset) bundle[asset.fileName] = asset
  }
  return { settle, mapInputs: [...new Set(drafts.flatMap(({ mapFile }) => mapFile?.inputs ?? []))] }
}

// From a bundle to the list of all that goes into `outdir`: public files, compressed copies, the manifest.
import { readFileSync } from 'node:fs'
import { promisify } from 'node:util'
import { brotliCompress, gzip } from 'node:zlib'
import { type Diagnostic, fail, warningOf } from '../base/diagnostics/diagnostic.ts'
import { type Encoder, putInt, takeInt } from '../base/encoding.ts'
import type { ChunkCache } from '../cache/chunks.ts'
import type { Config } from '../config/config.ts'
import { type Contents, contentsOf, contentsOfOutput } from './emit/contents.ts'
import { gzipSizeOf } from './emit/gzip-size.ts'
import { isPage, publishedManifest } from './emit/manifest.ts'
import type { Manifest, OutputAsset, OutputBundle, OutputChunk } from './emit/output.ts'
import type { FileToWrite } from './emit/write.ts'

export interface BuiltFile {
  /** Relative to `outdir`. */
  file: string
  kind: 'script' | 'style' | 'asset' | 'page'
  bytes: number
  /** Unset for what does not compress. */
  gzip?: number
  isEntry: boolean
}

const COMPRESSIBLE = /\.(?:[cm]?js|css|html?|json|svg|txt|xml|wasm|webmanifest|ttf|otf|eot|ico)$/i
const LARGE_STEPS = { chunkSize: 1 << 18 }
const COMPRESSORS = {
  gzip: {
    suffix: '.gz',
    compress: (bytes: Uint8Array) => promisify(gzip)(bytes, { level: 9, ...LARGE_STEPS }),
  },
  brotli: { suffix: '.br', compress: (bytes: Uint8Array) => promisify(brotliCompress)(bytes, LARGE_STEPS) },
}

function kindOf(output: OutputChunk | OutputAsset): BuiltFile['kind'] {
  if (output.type === 'chunk') return 'script'
  return output.fileName.endsWith('.css') ? 'style' : isPage(output) ? 'page' : 'asset'
}

export function contentsByPath(bundle: OutputBundle): Map<string, Contents> {
  return new Map(Object.values(bundle).map((output) => [output.fileName, contentsOfOutput(output)]))
}

/** The cache holds on to this. Made inside its caller, it would keep that file's contents alive too. */
function encoderOf(size: number): (encoder: Encoder) => void {
  return (encoder) => putInt(encoder, size)
}

async function cachedGzipSize(cache: ChunkCache, contents: Contents): Promise<number> {
  const key = `gzip ${contents.hash()}`
  const entry = cache.get(key)
  if (entry) return takeInt(entry)
  const size = await gzipSizeOf(contents.bytes())
  cache.set(key, encoderOf(size))
  return size
}

/** The rows of the size report. Compressing happens on other threads. */
export function measureFiles(
  bundle: OutputBundle,
  byPath: Map<string, Contents>,
  known: Map<string, number>,
  cache: ChunkCache,
): Promise<BuiltFile[]> {
  const outputs = Object.values(bundle).filter(({ fileName }) => !fileName.endsWith('.map'))
  return Promise.all(
    outputs.map(async (output) => {
      const contents = byPath.get(output.fileName)!
      const isMeasured = COMPRESSIBLE.test(output.fileName)
      const size =
        known.get(output.fileName) ?? (isMeasured ? await cachedGzipSize(cache, contents) : undefined)
      return {
        file: output.fileName,
        kind: kindOf(output),
        bytes: contents.size,
        gzip: size,
        isEntry: output.isEntry === true,
      }
    }),
  )
}

function holdsOtherData(file: string): boolean {
  try {
    const values: unknown[] = Object.values(JSON.parse(readFileSync(file, 'utf8')))
    return values.some((value) => typeof value !== 'object' || value === null || !('file' in value))
  } catch {
    return false
  }
}

function manifestFile(
  { outdir, manifest: path }: Config,
  manifest: Manifest,
  taken: Map<string, unknown>[],
): FileToWrite[] {
  if (path === false) return []
  if (taken.some((paths) => paths.has(path)) || holdsOtherData(`${outdir}/${path}`)) {
    fail('manifest-clash', `The build's manifest would replace another file named "${path}"`, {
      file: `${outdir}/${path}`,
      notes: [
        `Give the manifest another path in the config, such as manifest: 'volt-manifest.json', or set it to false.`,
      ],
    })
  }
  return [{ path, contents: contentsOf(`${JSON.stringify(manifest, null, 2)}\n`) }]
}

interface Outputs {
  bundle: OutputBundle
  byPath: Map<string, Contents>
  manifest: Manifest
  publicFiles: Map<string, string>
}

/** In the order in which they may appear: what is loaded before what loads it. */
export async function listFiles(
  config: Config,
  { bundle, byPath, manifest, publicFiles }: Outputs,
  warnings: Diagnostic[],
): Promise<FileToWrite[]> {
  const integrities = new Map(Object.values(manifest).map(({ file, integrity }) => [file, integrity]))
  const rankOf = (output: OutputChunk | OutputAsset): number =>
    kindOf(output) === 'page' ? 2 : Number(output.isEntry === true)
  const outputs = Object.values(bundle).sort((a, b) => rankOf(a) - rankOf(b))
  const built = outputs.map(({ fileName: path }) => ({
    path,
    contents: byPath.get(path)!,
    integrity: integrities.get(path),
  }))
  const compressed = await Promise.all(
    built.flatMap(({ path, contents }) =>
      (COMPRESSIBLE.test(path) ? config.compress : []).map(async (method) => {
        const { suffix, compress } = COMPRESSORS[method]
        return { path: path + suffix, contents: contentsOf(await compress(contents.bytes())) }
      }),
    ),
  )
  const copies: FileToWrite[] = []
  for (const [path, copyOf] of publicFiles) {
    if (!byPath.has(path)) copies.push({ path, contents: { copyOf } })
    else if (!readFileSync(copyOf).equals(byPath.get(path)!.bytes())) {
      warnings.push(
        warningOf(
          'public-clash',
          `This public file is not copied, because the build makes a "${path}" of its own`,
          { file: copyOf },
        ),
      )
    }
  }
  return [
    ...copies,
    ...compressed,
    ...built,
    ...manifestFile(config, publishedManifest(config, manifest), [publicFiles, byPath]),
  ]
}

// Minifies a chunk, or one section of it, and traces the result back to the sources. The cache keeps both.
import { errorOf, VoltError } from '../../base/diagnostics/diagnostic.ts'
import { locateOffset } from '../../base/diagnostics/location.ts'
import { putString, takeString } from '../../base/encoding.ts'
import { hashOf } from '../../base/hash.ts'
import type { Profile } from '../../base/profile.ts'
import { composeMaps } from '../../base/sourcemap/compose.ts'
import type { MappedLines } from '../../base/sourcemap/concatenate.ts'
import type { SourceMap } from '../../base/sourcemap/source-map.ts'
import type { ChunkCache } from '../../cache/chunks.ts'
import type { Writer } from '../../compile/print/writer.ts'
import { sourcesOf, traceWriter } from '../../compile/print/writer-map.ts'
import { hasAnnotation } from '../../compile/summary/annotations.ts'
import type { Config } from '../../config/config.ts'
import { hasError, problemsOf } from '../../syntax/oxc-problems.ts'
import { gzipSizeOf } from './gzip-size.ts'

export interface MinifyJob {
  fileName: string
  profile: Profile | undefined
  writer: Writer
  /** The writer's text after plugins, and their maps. */
  code: string
  maps: SourceMap[]
  isModule: boolean
  /** Its top-level names are then its own, though it is no ES module. */
  isCommonJs?: boolean
  sourcemap: boolean
  /** False leaves every statement as it is, and only shortens names and spaces. */
  compress: boolean
  keepsAnnotations?: boolean
  keptNames?: string[]
  /** Set for a section: its top-level names stay, and these are needed outside it. */
  shared?: string[]
}

export interface Minified extends MappedLines {
  /** For a section. */
  gzip?: number
}

/** The minifier goes on while anything changes, and a chain of constants changes one link a pass. */
const MOST_PASSES = 4

/** `writer` is what the map leads back to. */
type Result = { code: string; map?: SourceMap; writer: Writer }

async function minifyWithAnnotations(config: Config, job: MinifyJob): Promise<Result> {
  const { disguiseAnnotations, restoreAnnotations } = await import('./annotations.ts')
  const before = disguiseAnnotations(job.writer, job.code)
  const { code, map, writer } = await runMinifier(config, {
    ...job,
    code: before.code,
    writer: before.writer,
  })
  const after = restoreAnnotations(code)
  return { code: after.code, map: map && composeMaps([...before.maps, map, ...after.maps]), writer }
}

async function runMinifier(config: Config, job: MinifyJob): Promise<Result> {
  const { minify } = await import('oxc-minify')
  const keepNames = { function: config.keepNames, class: config.keepNames }
  // An export is how to tell the minifier that a name is used. It is cut off again afterwards.
  const exported = job.shared?.length ? `export{${job.shared.join()}};` : ''
  const result = await minify(job.fileName, job.code + exported, {
    module: job.isModule,
    compress: job.compress && { target: config.target, keepNames, maxIterations: MOST_PASSES },
    mangle: {
      keepNames,
      reserved: job.keptNames,
      toplevel: job.shared ? false : job.isCommonJs || undefined,
    },
    codegen: { removeWhitespace: true, legalComments: 'none' },
    sourcemap: job.sourcemap,
  })
  const problems = problemsOf(result.errors, job.code)
  if (hasError(problems)) {
    const notes = ['If no plugin changed this code in renderChunk, please report it as a fault in Volt.']
    const locate = (start: number, end: number): ReturnType<typeof locateOffset> =>
      locateOffset(job.fileName, job.code, start, end)
    throw new VoltError(
      problems.map(({ message, start, end }) =>
        errorOf('minify-failed', `Cannot minify the bundled code: ${message}`, {
          location: locate(start, end),
          notes,
        }),
      ),
    )
  }
  const { code, map } = result
  if (!code.endsWith(exported)) return runMinifier(config, { ...job, compress: false, shared: [] })
  const kept = code.slice(0, code.length - exported.length)
  return { code: kept === '' || kept.endsWith('\n') ? kept : `${kept}\n`, map, writer: job.writer }
}

function keyOf({
  writer,
  code,
  maps,
  isModule,
  sourcemap,
  compress,
  shared,
  keepsAnnotations,
  keptNames,
}: MinifyJob): string {
  const settings = `${isModule} ${compress} ${shared} ${keepsAnnotations} ${keptNames}`
  if (!sourcemap) return hashOf(settings, code)
  const { data, length } = writer.pieces
  const origins = writer.modules.map(({ key, source: { map } }) =>
    map ? `${key} ${map.sources.length} ${map.mappings}` : key,
  )
  const later = maps.map(({ mappings, names }) => mappings + names.join())
  return hashOf(
    settings,
    code,
    new Uint8Array(data.buffer, data.byteOffset, length * 4),
    origins.join(),
    ...later,
  )
}

export async function minifyText(config: Config, job: MinifyJob, store: ChunkCache): Promise<Minified> {
  const key = config.cache ? keyOf(job) : ''
  const cached = store.get(key, `${job.fileName} ${job.shared && job.writer.modules[0]?.id} ${job.compress}`)
  job.profile?.count('minified chunks', cached ? undefined : 'new code')
  if (cached) {
    const [code, mappings] = [takeString(cached)!, takeString(cached)]
    const { names, ...rest } = JSON.parse(takeString(cached)!) as Minified & { names: string[] }
    return {
      ...rest,
      code,
      map: mappings === undefined ? undefined : { ...sourcesOf(job.writer), names, mappings },
    }
  }
  const hasAnnotations = job.keepsAnnotations && hasAnnotation(job.code)
  const {
    code,
    map: lastMap,
    writer,
  } = await (hasAnnotations ? minifyWithAnnotations : runMinifier)(config, job)
  const measuring = job.shared && gzipSizeOf(code)
  const { map, end } = lastMap ? traceWriter(writer, composeMaps([...job.maps, lastMap])) : {}
  const gzip = await measuring
  store.set(key, (encoder) => {
    putString(encoder, code)
    putString(encoder, map?.mappings)
    putString(encoder, JSON.stringify({ names: map?.names, end, gzip }))
  })
  return { code, map, end, gzip }
}

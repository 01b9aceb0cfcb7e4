// From a chunk's rendered text to its final code and map: plugins, the minifier, then banner and licences.
import { composeMaps } from '../../base/sourcemap/compose.ts'
import type { MappedLines } from '../../base/sourcemap/concatenate.ts'
import type { ChunkCache } from '../../cache/chunks.ts'
import { joinWriters, textOf, type Writer } from '../../compile/print/writer.ts'
import { mapOf } from '../../compile/print/writer-map.ts'
import type { Config } from '../../config/config.ts'
import type { Pipeline } from '../../pipeline/pipeline.ts'
import type { OutputOptions } from '../../pipeline/plugin.ts'
import { type Memory, remember } from '../remember.ts'
import type { RenderedText, Section } from '../render/chunk.ts'
import { type Minified, type MinifyJob, minifyText } from './minify.ts'
import type { RenderedChunk } from './output.ts'

type Settings = Pick<MinifyJob, 'fileName' | 'sourcemap' | 'profile' | 'keepsAnnotations'>

const CHUNK_HOOKS = ['renderChunk', 'banner', 'intro', 'outro', 'footer']

const finishedSections: Memory = new WeakMap()
const finishedChunks: Memory = new WeakMap()

export interface Finished {
  code: string
  /** The same, a stretch at a time, each with its map. */
  lines: MappedLines[]
  /** Its size gzipped, where that is known well enough already. */
  gzip?: number
}

function hasChunkHooks({ plugins }: Pipeline): boolean {
  return plugins.some((plugin) => CHUNK_HOOKS.some((hook) => Reflect.get(plugin, hook)))
}

function isShallow({ modules }: Writer): boolean {
  return modules.every(({ summary }) => !summary.isDeep)
}

async function minifySection(
  config: Config,
  settings: Settings,
  { writer, keeps }: Section,
  store: ChunkCache,
): Promise<Minified> {
  const code = textOf(writer)
  if (keeps === 'text' || code === '') return { code }
  const compress = keeps !== 'names' && isShallow(writer)
  return minifyText(
    config,
    { ...settings, writer, code, maps: [], isModule: true, compress, shared: compress ? keeps : [] },
    store,
  )
}

async function finishBody(
  pipeline: Pipeline,
  text: RenderedText,
  info: RenderedChunk,
  options: OutputOptions,
  store: ChunkCache,
): Promise<Minified[]> {
  const { config } = pipeline
  const settings = {
    fileName: info.fileName,
    sourcemap: options.sourcemap !== false,
    profile: pipeline.profile,
    keepsAnnotations: text.isLibrary && options.format === 'es',
  }
  const inSections = (): Promise<Minified[]> =>
    Promise.all(
      text.sections.map((section) =>
        remember(finishedSections, section.writer, [String(section.keeps)], () =>
          minifySection(config, settings, section, store),
        ),
      ),
    )
  if (text.isDivided && !hasChunkHooks(pipeline)) return inSections()
  const writer = joinWriters(text.sections.map((section) => section.writer))
  const { code, maps } = await pipeline.renderChunk(textOf(writer), info, options)
  // Once a plugin has changed the text, there are no sections any more.
  if (text.isDivided && code === textOf(writer)) return inSections()
  if (config.minify) {
    return [
      await minifyText(
        config,
        {
          ...settings,
          writer,
          code,
          maps,
          isModule: options.format === 'es',
          isCommonJs: options.format === 'cjs',
          compress: isShallow(writer),
          keptNames: text.keptNames,
        },
        store,
      ),
    ]
  }
  const map = settings.sourcemap ? mapOf(writer, maps.length > 0 ? composeMaps(maps) : undefined) : undefined
  return [{ code: code === '' || code.endsWith('\n') ? code : `${code}\n`, map }]
}

function hashbangOf({ chunk }: RenderedText): string | undefined {
  return chunk.entry?.node.module?.summary.code.match(/^#!.*/)?.[0]
}

/** A file that stands for one module of a library starts as that module does. */
function directivesOf({ chunk, isLibrary }: RenderedText): string | undefined {
  const node = chunk.preserved ?? (isLibrary ? chunk.entry?.node : undefined)
  return node?.summary.directives.map((directive) => `${JSON.stringify(directive)};`).join('')
}

/** Those of the modules that left code in the chunk, unless the comment is still there. */
function legalCommentsOf({ chunk }: RenderedText, keptCode: string): string[] {
  const comments = new Set<string>()
  for (const { node } of chunk.placements)
    for (const comment of node.summary.legalComments) comments.add(comment)
  return [...comments].filter((comment) => !keptCode.includes(comment))
}

function linesOf(texts: (string | undefined)[]): Minified {
  return { code: texts.map((text) => (text ? `${text}\n` : '')).join('') }
}

async function finishAfresh(
  pipeline: Pipeline,
  text: RenderedText,
  info: RenderedChunk,
  options: OutputOptions,
  store: ChunkCache,
): Promise<Finished> {
  const { config } = pipeline
  const body = await finishBody(pipeline, text, info, options, store)
  const parts = [
    linesOf([hashbangOf(text), config.banner, directivesOf(text)]),
    ...body,
    linesOf([...legalCommentsOf(text, config.minify ? '' : body[0].code), config.footer]),
  ]
  return {
    code: parts.map((part) => part.code).join(''),
    lines: parts,
    // The sections were compressed one by one, which comes within about one percent of the whole.
    gzip: body.length > 1 ? body.reduce((sum, { gzip = 0 }) => sum + gzip, 0) : undefined,
  }
}

export function finishScript(
  pipeline: Pipeline,
  text: RenderedText,
  info: RenderedChunk,
  options: OutputOptions,
  store: ChunkCache,
): Promise<Finished> {
  const finish = (): Promise<Finished> => finishAfresh(pipeline, text, info, options, store)
  if (!pipeline.config.watch || hasChunkHooks(pipeline)) return finish()
  // The text of a chunk that was not rendered again is the same string, which costs nothing to compare.
  const inputs = [
    ...text.sections.map(({ writer }) => textOf(writer)),
    ...text.chunk.placements.map(({ node }) => node.module),
    hashbangOf(text),
    directivesOf(text),
  ]
  return remember(finishedChunks, text.chunk, inputs, finish)
}

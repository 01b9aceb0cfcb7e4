// From a chunk's rendered text to its final code and map: plugins, the minifier, then banner and licences.
import type { Store } from '../cache/store.ts'
import type { Config } from '../config/config.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { OutputOptions } from '../pipeline/plugin.ts'
import { mapOf } from '../print/writer-map.ts'
import { sliceWriter, textOf } from '../print/writer.ts'
import type { RenderedText, Section } from '../render/chunk.ts'
import { composeMaps } from '../sourcemap/compose.ts'
import { concatenateMaps } from '../sourcemap/concatenate.ts'
import type { SourceMap } from '../sourcemap/source-map.ts'
import { type Minified, type MinifyJob, minifyText } from './minify.ts'
import type { RenderedChunk } from './output.ts'

function minifySections(
  config: Config,
  whole: MinifyJob,
  sections: Section[],
  store: Store,
): Promise<Minified[]> {
  const parts: (Minified | Promise<Minified>)[] = []
  let done = 0
  for (const { start, end, shared } of sections) {
    const writer = sliceWriter(whole.writer, start, end)
    const compress = shared !== undefined && writer.modules.every(({ summary }) => !summary.isDeep)
    parts.push({ code: whole.code.slice(done, start) })
    if (end > start)
      parts.push(
        minifyText(
          config,
          {
            ...whole,
            writer,
            code: textOf(writer),
            isModule: true,
            compress,
            shared: compress ? shared : [],
          },
          store,
        ),
      )
    done = end
  }
  return Promise.all([...parts, { code: whole.code.slice(done) }])
}

function hashbangOf({ chunk }: RenderedText): string | undefined {
  return chunk.entry?.node.module?.summary.code.match(/^#!.*/)?.[0]
}

/** Those of the modules that left code in the chunk, unless the comment is still there. */
function legalCommentsOf({ chunk }: RenderedText, keptCode: string): string[] {
  const comments = new Set<string>()
  for (const { node } of chunk.steps) for (const comment of node.summary.legalComments) comments.add(comment)
  return [...comments].filter((comment) => !keptCode.includes(comment))
}

function linesOf(texts: (string | undefined)[]): Minified {
  return { code: texts.map((text) => (text ? `${text}\n` : '')).join('') }
}

export async function finishScript(
  pipeline: Pipeline,
  text: RenderedText,
  info: RenderedChunk,
  options: OutputOptions,
  store: Store,
): Promise<{ code: string; map?: SourceMap; gzip?: number }> {
  const { config } = pipeline
  const { writer } = text
  const sourcemap = options.sourcemap !== false
  const { code, maps } = await pipeline.renderChunk(textOf(writer), info, options)
  // Once a plugin has changed the text, the sections are no longer where they were.
  const sections = code === textOf(writer) ? text.sections : undefined
  let body: Minified[]
  if (config.minify) {
    const compress = text.chunk.steps.every(({ node }) => !node.summary.isDeep)
    const job = {
      fileName: info.fileName,
      writer,
      code,
      maps,
      isModule: options.format === 'es',
      sourcemap,
      compress,
    }
    body = sections
      ? await minifySections(config, job, sections, store)
      : [await minifyText(config, job, store)]
  } else {
    const map = sourcemap ? mapOf(writer, maps.length > 0 ? composeMaps(maps) : undefined) : undefined
    body = [{ code: code === '' || code.endsWith('\n') ? code : `${code}\n`, map }]
  }
  const parts = [
    linesOf([hashbangOf(text), config.banner]),
    ...body,
    linesOf([...legalCommentsOf(text, config.minify ? '' : code), config.footer]),
  ]
  return {
    code: parts.map((part) => part.code).join(''),
    map: sourcemap ? concatenateMaps(parts) : undefined,
    // The sections were compressed one by one, which comes within about one percent of the whole.
    gzip: sections && body.reduce((sum, { gzip = 0 }) => sum + gzip, 0),
  }
}

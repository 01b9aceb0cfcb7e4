// From a chunk's rendered text to its final code and map: plugins, the minifier, then banner and licences.
import type { Config } from '../config/config.ts'
import { errorOf, VoltError } from '../diagnostics/diagnostic.ts'
import { locateOffset } from '../diagnostics/location.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { OutputOptions } from '../pipeline/plugin.ts'
import { mapOf } from '../print/writer-map.ts'
import { textOf } from '../print/writer.ts'
import type { RenderedText } from '../render/program.ts'
import { hasError, problemsOf } from '../script/oxc-problems.ts'
import { composeMaps } from '../sourcemap/compose.ts'
import type { SourceMap } from '../sourcemap/source-map.ts'
import type { RenderedChunk } from './output.ts'

interface Step {
  code: string
  map?: SourceMap
}

async function minifyChunk(
  config: Config,
  { chunk }: RenderedText,
  fileName: string,
  code: string,
  options: OutputOptions,
): Promise<Step> {
  const { minify } = await import('oxc-minify')
  const keepNames = { function: config.keepNames, class: config.keepNames }
  const isDeep = chunk.steps.some(({ node }) => node.summary.isDeep)
  const result = await minify(fileName, code, {
    module: options.format === 'es',
    compress: !isDeep && { target: config.target, keepNames },
    mangle: { keepNames },
    codegen: { removeWhitespace: true, legalComments: 'none' },
    sourcemap: options.sourcemap !== false,
  })
  const problems = problemsOf(result.errors, code)
  if (hasError(problems)) {
    const notes = ['If no plugin changed this code in renderChunk, please report it as a fault in Volt.']
    throw new VoltError(
      problems.map(({ message, start, end }) =>
        errorOf('minify-failed', `Cannot minify the bundled code: ${message}`, {
          location: locateOffset(fileName, code, start, end),
          notes,
        }),
      ),
    )
  }
  return { code: result.code, map: result.map }
}

function hashbangOf({ chunk }: RenderedText): string | undefined {
  return chunk.entry?.node.module?.summary.code.match(/^#!.*/)?.[0]
}

/** Those of the modules that left code in the chunk, unless the comment is still there. */
function legalCommentsOf({ chunk }: RenderedText, code: string, isMinified: boolean): string[] {
  const comments = new Set<string>()
  for (const { node } of chunk.steps) for (const comment of node.summary.legalComments) comments.add(comment)
  return [...comments].filter((comment) => isMinified || !code.includes(comment))
}

export async function finishScript(
  pipeline: Pipeline,
  text: RenderedText,
  info: RenderedChunk,
  options: OutputOptions,
): Promise<Step> {
  const { config } = pipeline
  const rendered = await pipeline.renderChunk(textOf(text.writer), info, options)
  const minified = config.minify
    ? await minifyChunk(config, text, info.fileName, rendered.code, options)
    : undefined
  const { code } = minified ?? rendered
  const above = [hashbangOf(text), config.banner].map((line) => (line ? `${line}\n` : '')).join('')
  const below = [...legalCommentsOf(text, code, config.minify), config.footer]
    .map((line) => line && `${line}\n`)
    .join('')
  const whole = above + code + (code === '' || code.endsWith('\n') ? '' : '\n') + below
  if (options.sourcemap === false) return { code: whole }
  const later = minified?.map ? [...rendered.maps, minified.map] : rendered.maps
  const map = mapOf(text.writer, later.length > 0 ? composeMaps(later) : undefined)
  map.mappings = ';'.repeat(above.split('\n').length - 1) + map.mappings
  return { code: whole, map }
}

import { posix } from 'node:path'
import type { PreprocessorGroup } from 'svelte/compiler'
import type { Diagnostic, SourceMap } from '../../src/index.ts'
import {
  addGap,
  addSegment,
  createMappingWriter,
  createReader,
  errorOf,
  finishMappings,
  messageOf,
  nextSegment,
  preprocessStyle,
  toJavaScript,
  toPosix,
  VoltError,
  withoutQuery,
} from '../kit.ts'
import { advance, placeOf, type SvelteJob } from './job.ts'

/** What Svelte cannot scope until Volt has expanded it. Other CSS goes to Svelte as it was written. */
const NEEDS_EXPANDING = /@(?:import|apply|reference|variant|tailwind)\b/

export async function runUserPreprocessors(job: SvelteJob, groups: PreprocessorGroup[]): Promise<SvelteJob> {
  // They may read anything.
  job.context.uncacheable()
  try {
    await preprocess(job, groups)
    return job
  } catch (error) {
    throw new VoltError([
      errorOf('svelte-error', `A preprocessor failed: ${messageOf(error)}`, { file: job.file }),
    ])
  }
}

export function mayNeedCompiling(code: string): boolean {
  return /<style\s/.test(code) || NEEDS_EXPANDING.test(code)
}

/** Turns Sass, Less and Tailwind into CSS. */
export async function compileStyles(job: SvelteJob): Promise<void> {
  if (!mayNeedCompiling(job.code)) return
  await preprocess(job, {
    async style({ content, attributes: { lang = 'css', ...attributes } }) {
      if (lang === 'css' && !NEEDS_EXPANDING.test(content)) return undefined
      const { code, map } = await preprocessStyle(job.context, `${job.file}?lang.${lang}`, content).catch(
        (error) => rethrowInComponent(job, content, error),
      )
      return { code, attributes, map: map && ownPart(map, job) }
    },
  })
}

export async function compileScripts(job: SvelteJob): Promise<void> {
  await preprocess(job, {
    script({ content, attributes }) {
      if (attributes.lang !== 'ts' && attributes.lang !== 'typescript') return undefined
      const { code, map } = stripTypes(job, content, true)
      return { code: code.replace(/^export \{\};?$/m, ''), map: map && ownPart(map, job) }
    },
  })
}

/** `keepImports` is for a script whose imports the markup may be the only one to use. */
export function stripTypes(
  job: SvelteJob,
  code: string,
  keepImports: boolean,
): { code: string; map?: SourceMap } {
  const { context, file } = job
  // A rune in a class has to stay a field.
  const tsOptions = { ...context.tsOptions(file), useDefineForClassFields: true }
  if (keepImports) tsOptions.verbatimModuleSyntax = true
  try {
    return toJavaScript(file, code, 'ts', context.config, tsOptions)
  } catch (error) {
    return rethrowInComponent(job, code, error)
  }
}

async function preprocess(job: SvelteJob, groups: PreprocessorGroup | PreprocessorGroup[]): Promise<void> {
  const { code, map, dependencies } = await job.svelte.preprocess(job.code, groups, { filename: job.file })
  dependencies?.forEach(job.context.addWatchFile)
  advance(job, { code, map: map ? ownPart(map as SourceMap, job) : undefined })
}

/** Keeps what a map says of the component, and drops what it says of the files that were inlined. */
function ownPart(map: SourceMap, { file }: SvelteJob): SourceMap {
  const name = posix.basename(file)
  const isOwn = map.sources.map((source) => posix.basename(withoutQuery(toPosix(source ?? name))) === name)
  const writer = createMappingWriter()
  const own = { version: 3, sources: [name], names: [] }
  for (const reader = createReader(encoded(map.mappings)); nextSegment(reader);) {
    const { line, column, source, sourceLine, sourceColumn } = reader
    if (isOwn[source]) addSegment(writer, line, column, 0, sourceLine, sourceColumn, -1)
    else addGap(writer, line, column)
  }
  return { ...own, mappings: finishMappings(writer) }
}

/** Svelte leaves the mappings of some maps decoded. */
function encoded(mappings: string | number[][][]): string {
  if (typeof mappings === 'string') return mappings
  const writer = createMappingWriter()
  mappings.forEach((segments, line) => {
    for (const [column, source, sourceLine, sourceColumn] of segments) {
      if (source === undefined) addGap(writer, line, column)
      else addSegment(writer, line, column, source, sourceLine, sourceColumn, -1)
    }
  })
  return finishMappings(writer)
}

/** An error in a block has a place in the block, and the user needs that in the component. */
function rethrowInComponent(job: SvelteJob, block: string, error: unknown): never {
  if (!(error instanceof VoltError)) throw error
  const lines = block.split('\n')
  const move = (diagnostic: Diagnostic): Diagnostic => {
    const { location } = diagnostic
    if (!location || withoutQuery(location.file) !== job.file) return diagnostic
    const above = lines.slice(0, location.line - 1).reduce((length, line) => length + line.length + 1, 0)
    const start = job.code.indexOf(block) + above + location.column - 1
    return { ...diagnostic, file: job.file, location: placeOf(job, start, start + location.length) }
  }
  throw new VoltError(error.diagnostics.map(move))
}

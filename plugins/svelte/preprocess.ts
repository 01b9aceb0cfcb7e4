import { posix } from 'node:path'
import type { PreprocessorGroup } from 'svelte/compiler'
import { type Diagnostic, errorOf, messageOf, VoltError } from '../../src/diagnostics/diagnostic.ts'
import { toPosix, withoutQuery } from '../../src/files/paths.ts'
import { toJavaScript } from '../../src/script/transpile.ts'
import {
  addGap,
  addSegment,
  createMappingWriter,
  createReader,
  finishMappings,
  nextSegment,
} from '../../src/sourcemap/mappings.ts'
import type { SourceMap } from '../../src/sourcemap/source-map.ts'
import { advance, placeOf, type Unit } from './unit.ts'

/** What Svelte cannot scope until Volt has expanded it. Other CSS goes to Svelte as it was written. */
const NEEDS_EXPANDING = /@(?:import|apply|reference|variant|tailwind)\b/

export async function runUserPreprocessors(unit: Unit): Promise<void> {
  if (unit.options.preprocess.length === 0) return
  // They may read anything.
  unit.context.uncacheable()
  try {
    await preprocess(unit, unit.options.preprocess)
  } catch (error) {
    throw new VoltError([
      errorOf('svelte-error', `A preprocessor failed: ${messageOf(error)}`, { file: unit.file }),
    ])
  }
}

/** Turns Sass, Less and Tailwind into CSS. */
export async function compileStyles(unit: Unit): Promise<void> {
  if (!/<style\s/.test(unit.code) && !NEEDS_EXPANDING.test(unit.code)) return
  await preprocess(unit, {
    async style({ content, attributes: { lang = 'css', ...attributes } }) {
      if (lang === 'css' && !NEEDS_EXPANDING.test(content)) return undefined
      const { preprocessStyle } = await import('../css/preprocess.ts')
      const { code, map } = await preprocessStyle(unit.context, `${unit.file}?lang.${lang}`, content).catch(
        (error) => rethrowInComponent(unit, content, error),
      )
      return { code, attributes, map: map && ownPart(map, unit) }
    },
  })
}

export async function compileScripts(unit: Unit): Promise<void> {
  await preprocess(unit, {
    script({ content, attributes }) {
      if (attributes.lang !== 'ts' && attributes.lang !== 'typescript') return undefined
      const { code, map } = stripTypes(unit, content, true)
      return { code: code.replace(/^export \{\};?$/m, ''), map: map && ownPart(map, unit) }
    },
  })
}

/** `keepImports` is for a script whose imports the markup may be the only one to use. */
export function stripTypes(
  unit: Unit,
  code: string,
  keepImports: boolean,
): { code: string; map?: SourceMap } {
  const { context, file } = unit
  // A rune in a class has to stay a field.
  const tsOptions = { ...context.tsOptions(file), useDefineForClassFields: true }
  if (keepImports) tsOptions.verbatimModuleSyntax = true
  try {
    return toJavaScript(file, code, 'ts', context.config, tsOptions)
  } catch (error) {
    return rethrowInComponent(unit, code, error)
  }
}

async function preprocess(unit: Unit, groups: PreprocessorGroup | PreprocessorGroup[]): Promise<void> {
  const { code, map, dependencies } = await unit.svelte.preprocess(unit.code, groups, { filename: unit.file })
  dependencies?.forEach(unit.context.addWatchFile)
  advance(unit, { code, map: map ? ownPart(map as SourceMap, unit) : undefined })
}

/** Keeps what a map says of the component, and drops what it says of the files that were inlined. */
function ownPart(map: SourceMap, { file }: Unit): SourceMap {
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
function rethrowInComponent(unit: Unit, block: string, error: unknown): never {
  if (!(error instanceof VoltError)) throw error
  const lines = block.split('\n')
  const move = (diagnostic: Diagnostic): Diagnostic => {
    const { location } = diagnostic
    if (!location || withoutQuery(location.file) !== unit.file) return diagnostic
    const above = lines.slice(0, location.line - 1).reduce((length, line) => length + line.length + 1, 0)
    const start = unit.code.indexOf(block) + above + location.column - 1
    return { ...diagnostic, file: unit.file, location: placeOf(unit, start, start + location.length) }
  }
  throw new VoltError(error.diagnostics.map(move))
}

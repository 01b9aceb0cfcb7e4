import type * as Svelte from 'svelte/compiler'
import { VoltError } from '../../src/diagnostics/diagnostic.ts'
import { hashOf } from '../../src/files/hash.ts'
import type { SourceMap } from '../../src/sourcemap/source-map.ts'
import { isLegacy, legacySettings } from './legacy.ts'
import { compileScripts, compileStyles, runUserPreprocessors } from './preprocess.ts'
import { advance, attempt, rangeOf, type Unit } from './unit.ts'

/** A rule that matches every element, so each has the component's class before a real rule needs it. */
const MATCH_ALL = ' *{}'

/** A component is compiled for its script, and then again for its style. */
const recent = new Map<string, { key: string; options: object; result: Svelte.CompileResult }>()
const RECENT_LIMIT = 500

export async function compileComponent(unit: Unit): Promise<Svelte.CompileResult> {
  await runUserPreprocessors(unit)
  // The old compiler leaves `lang` on a style that a preprocessor has compiled.
  if (!isLegacy(unit) || !unit.options.preprocess.some(({ style }) => style)) await compileStyles(unit)
  if (isLegacy(unit)) await compileScripts(unit)
  const settings = await settingsOf(unit)
  if (settings.hmr && settings.css === 'external') await detachStyle(unit)
  try {
    return compileOnce(unit, settings)
  } catch (error) {
    // Svelte removes types by itself, but no syntax that becomes code, such as an enum.
    const isTypeScript =
      error instanceof VoltError && Object(error.cause).code === 'typescript_invalid_feature'
    if (!isTypeScript) throw error
    await compileScripts(unit)
    return compileOnce(unit, settings)
  }
}

export function isHot({ context: { config }, options }: Unit): boolean {
  return config.command === 'dev' && !config.production && options.compilerOptions?.hmr !== false
}

async function settingsOf(unit: Unit): Promise<Svelte.CompileOptions> {
  const { options, name, file, code } = unit
  const hmr = isHot(unit)
  const compileOptions: Svelte.CompileOptions = {
    dev: !unit.context.config.production,
    css: options.emitCss === false ? 'injected' : 'external',
    // Early versions of Svelte 5 hash the CSS, so that an edit of it would change the markup.
    ...(hmr && { cssHash: ({ hash }) => `svelte-${hash(name)}` }),
    ...options.compilerOptions,
    hmr,
    filename: name,
    generate: 'client',
    modernAst: true,
  }
  return {
    ...compileOptions,
    ...(await options.dynamicCompileOptions?.({ filename: file, code, compileOptions })),
  }
}

/** Makes the component's script the same whatever its `<style>` holds, so an edit there swaps only CSS. */
async function detachStyle(unit: Unit): Promise<void> {
  if (!unit.code.includes('<style')) return
  const css = findStyle(unit)
  if (!css) return
  const { default: MagicString } = await import('magic-string')
  const text = new MagicString(unit.code).appendLeft(css.content.end, MATCH_ALL)
  // The script records the line of each element, which a style above it would move.
  if (unit.code.slice(css.end).trim()) text.move(css.start, css.end, unit.code.length)
  advance(unit, { code: text.toString(), map: text.generateMap({ hires: 'boundary' }) as SourceMap })
}

function findStyle(unit: Unit): Svelte.AST.Root['css'] {
  return attempt(unit, () => unit.svelte.parse(unit.code, { modern: true })).css
}

function compileOnce(unit: Unit, settings: Svelte.CompileOptions): Svelte.CompileResult {
  const key = hashOf(unit.code, JSON.stringify(settings))
  const known = recent.get(unit.file)
  recent.delete(unit.file)
  if (known?.key === key && known.options === unit.options) return known.result

  const result = attempt(unit, () =>
    unit.svelte.compile(unit.code, isLegacy(unit) ? legacySettings(unit, settings) : settings),
  )
  const matchAllAt = settings.hmr ? unit.code.lastIndexOf(MATCH_ALL) + 1 : -1
  result.warnings = result.warnings.filter((warning) => !matchAllAt || rangeOf(warning)?.[0] !== matchAllAt)
  if (result.css) recent.set(unit.file, { key, options: unit.options, result })
  if (recent.size > RECENT_LIMIT) recent.delete(recent.keys().next().value!)
  return result
}

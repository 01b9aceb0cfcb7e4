import type * as Svelte from 'svelte/compiler'
import type { SourceMap } from '../../src/index.ts'
import { hashOf, VoltError } from '../kit.ts'
import { advance, attempt, compileModeOf, rangeOf, type SvelteJob } from './job.ts'
import { isLegacy, legacySettings } from './legacy.ts'
import { compileScripts, compileStyles, runUserPreprocessors } from './preprocess.ts'

/** A rule that matches every element, so each has the component's class before a real rule needs it. */
const MATCH_ALL = ' *{}'

/** A component is compiled for its script, and then again for its style. */
const recent = new Map<string, { key: string; options: object; result: Svelte.CompileResult }>()
const RECENT_LIMIT = 500

export async function compileComponent(job: SvelteJob): Promise<Svelte.CompileResult> {
  await runUserPreprocessors(job)
  // The old compiler leaves `lang` on a style that a preprocessor has compiled.
  if (!isLegacy(job) || !job.options.preprocess.some(({ style }) => style)) await compileStyles(job)
  if (isLegacy(job)) await compileScripts(job)
  const settings = await settingsOf(job)
  if (settings.hmr && settings.css === 'external') await detachStyle(job)
  try {
    return compileOnce(job, settings)
  } catch (error) {
    // Svelte removes types by itself, but no syntax that becomes code, such as an enum.
    const isTypeScript =
      error instanceof VoltError && Object(error.cause).code === 'typescript_invalid_feature'
    if (!isTypeScript) throw error
    await compileScripts(job)
    return compileOnce(job, settings)
  }
}

export function isHot({ context: { config }, options }: SvelteJob): boolean {
  return (
    config.command === 'dev' &&
    !config.production &&
    !config.platform.isServer &&
    options.compilerOptions?.hmr !== false
  )
}

async function settingsOf(job: SvelteJob): Promise<Svelte.CompileOptions> {
  const { options, name, file, code } = job
  const hmr = isHot(job)
  const compileOptions: Svelte.CompileOptions = {
    dev: !job.context.config.production,
    css: options.emitCss === false ? 'injected' : 'external',
    // Early versions of Svelte 5 hash the CSS, so that an edit of it would change the markup.
    ...(hmr && { cssHash: ({ hash }) => `svelte-${hash(name)}` }),
    ...options.compilerOptions,
    hmr,
    filename: name,
    generate: compileModeOf(job),
    modernAst: true,
  }
  return {
    ...compileOptions,
    ...(await options.dynamicCompileOptions?.({ filename: file, code, compileOptions })),
  }
}

/** Makes the component's script the same whatever its `<style>` holds, so an edit there swaps only CSS. */
async function detachStyle(job: SvelteJob): Promise<void> {
  if (!job.code.includes('<style')) return
  const css = findStyle(job)
  if (!css) return
  const { default: MagicString } = await import('magic-string')
  const text = new MagicString(job.code).appendLeft(css.content.end, MATCH_ALL)
  // The script records the line of each element, which a style above it would move.
  if (job.code.slice(css.end).trim()) text.move(css.start, css.end, job.code.length)
  advance(job, { code: text.toString(), map: text.generateMap({ hires: 'boundary' }) as SourceMap })
}

function findStyle(job: SvelteJob): Svelte.AST.Root['css'] {
  return attempt(job, () => job.svelte.parse(job.code, { modern: true })).css
}

function compileOnce(job: SvelteJob, settings: Svelte.CompileOptions): Svelte.CompileResult {
  const key = hashOf(job.code, JSON.stringify(settings))
  const known = recent.get(job.file)
  recent.delete(job.file)
  if (known?.key === key && known.options === job.options) return known.result

  const result = attempt(job, () =>
    job.svelte.compile(job.code, isLegacy(job) ? legacySettings(job, settings) : settings),
  )
  const matchAllAt = settings.hmr ? job.code.lastIndexOf(MATCH_ALL) + 1 : -1
  result.warnings = result.warnings.filter((warning) => !matchAllAt || rangeOf(warning)?.[0] !== matchAllAt)
  if (result.css) recent.set(job.file, { key, options: job.options, result })
  if (recent.size > RECENT_LIMIT) recent.delete(recent.keys().next().value!)
  return result
}

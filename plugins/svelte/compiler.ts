// Svelte's compiler at work, on any thread. What depends on the user's own code is in hooks.ts.
import type * as Svelte from 'svelte/compiler'
import type { Config, PluginContext, SourceLocation, SourceMap } from '../../src/index.ts'
import { partSpecifier } from '../components/parts.ts'
import { createCompilerLoader } from '../components/project-compiler.ts'
import { composeMaps, extensionOf, hashOf, isInPackage, withoutQuery, VoltError } from '../kit.ts'
import { advance, attempt, locationOf, rangeOf, type SvelteJob } from './job.ts'
import { isLegacy, legacySettings, withHotUpdates } from './legacy.ts'
import { compileScripts, compileStyles, stripTypes } from './preprocess.ts'

export interface SvelteTask {
  framework: 'svelte'
  /** A component, or a script with runes. */
  kind: 'component' | 'module'
  id: string
  /** After the user's preprocessors, with their maps. */
  code: string
  maps: SourceMap[]
  settings: Svelte.CompileOptions
  hasStylePreprocessor: boolean
}

export interface Compiled {
  code: string
  map: SourceMap
  css?: { code: string; map: SourceMap }
  warnings: { warning: Svelte.Warning; location?: SourceLocation }[]
}

export interface SvelteCompiler {
  open(context: PluginContext, id: string, code: string): Promise<SvelteJob>
  /** Null for a script under a Svelte that has no runes. */
  run(context: PluginContext, task: SvelteTask): Promise<Compiled | null>
}

/** A rule that matches every element, so each has the component's class before a real rule needs it. */
const MATCH_ALL = ' *{}'

export function createSvelteCompiler(config: Config): SvelteCompiler {
  const loadCompiler = createCompilerLoader<typeof Svelte>(config, 'svelte', 'compiler')
  async function open(context: PluginContext, id: string, code: string): Promise<SvelteJob> {
    return { context, svelte: await loadCompiler(context, id), file: withoutQuery(id), code, maps: [] }
  }
  return {
    open,
    async run(context, task) {
      const job = { ...(await open(context, task.id, task.code)), maps: [...task.maps] }
      return task.kind === 'component' ? compileComponent(job, task) : compileModule(job, task)
    },
  }
}

function compileModule(job: SvelteJob, { id, settings }: SvelteTask): Compiled | null {
  if (isLegacy(job)) return null
  if (extensionOf(id) === '.ts') advance(job, stripTypes(job, job.code, false))
  const result = attempt(job, () => job.svelte.compileModule(job.code, settings))
  return { code: result.js.code, map: mapOf(job, result.js.map), warnings: warningsOf(job, result.warnings) }
}

async function compileComponent(
  job: SvelteJob,
  { id, settings: given, hasStylePreprocessor }: SvelteTask,
): Promise<Compiled> {
  // The old compiler leaves `lang` on a style that a preprocessor has compiled.
  if (!isLegacy(job) || !hasStylePreprocessor) await compileStyles(job)
  if (isLegacy(job)) await compileScripts(job)
  const settings: Svelte.CompileOptions = {
    // Early versions of Svelte 5 hash the CSS, so that an edit of it would change the markup.
    ...(given.hmr && { cssHash: ({ hash }) => `svelte-${hash(given.filename!)}` }),
    ...given,
  }
  if (settings.hmr && settings.css === 'external') await detachStyle(job)
  const result = await compileWithTypes(job, settings)

  const lines = [settings.hmr && isLegacy(job) ? await withHotUpdates(job, settings, result) : result.js.code]
  if (result.css?.code?.trim())
    lines.push(`import ${JSON.stringify(partSpecifier(id, 'svelte&type=style&lang.css'))};`)
  if (settings.hmr && !isLegacy(job)) lines.push(...watchModuleScript(job, result.ast))
  const matchAllAt = settings.hmr ? job.code.lastIndexOf(MATCH_ALL) + 1 : -1
  return {
    code: lines.join('\n'),
    map: mapOf(job, result.js.map),
    css: result.css?.code ? { code: result.css.code, map: mapOf(job, result.css.map) } : undefined,
    warnings: warningsOf(
      job,
      result.warnings.filter((warning) => !matchAllAt || rangeOf(warning)?.[0] !== matchAllAt),
    ),
  }
}

async function compileWithTypes(
  job: SvelteJob,
  settings: Svelte.CompileOptions,
): Promise<Svelte.CompileResult> {
  const compile = (): Svelte.CompileResult =>
    attempt(job, () => job.svelte.compile(job.code, isLegacy(job) ? legacySettings(job, settings) : settings))
  try {
    return compile()
  } catch (error) {
    // Svelte removes types by itself, but no syntax that becomes code, such as an enum.
    const isTypeScript =
      error instanceof VoltError && Object(error.cause).code === 'typescript_invalid_feature'
    if (!isTypeScript) throw error
    await compileScripts(job)
    return compile()
  }
}

/** Makes the component's script the same whatever its `<style>` holds, so an edit there swaps only CSS. */
async function detachStyle(job: SvelteJob): Promise<void> {
  if (!job.code.includes('<style')) return
  const { css } = attempt(job, () => job.svelte.parse(job.code, { modern: true }))
  if (!css) return
  const { default: MagicString } = await import('magic-string')
  const text = new MagicString(job.code).appendLeft(css.content.end, MATCH_ALL)
  // The script records the line of each element, which a style above it would move.
  if (job.code.slice(css.end).trim()) text.move(css.start, css.end, job.code.length)
  advance(job, { code: text.toString(), map: text.generateMap({ hires: 'boundary' }) as SourceMap })
}

function warningsOf(job: SvelteJob, warnings: Svelte.Warning[]): Compiled['warnings'] {
  // Nobody can act on a warning about a package's code.
  if (isInPackage(job.file)) return []
  return warnings.map((warning) => {
    const { code, message, filename, start, end, position, frame } = warning
    return {
      warning: { code, message, filename, start, end, position, frame },
      location: locationOf(job, warning),
    }
  })
}

function mapOf({ maps }: SvelteJob, { names, mappings, sources }: SourceMap): SourceMap {
  return composeMaps([...maps, { version: 3, names, mappings, sources }])
}

function watchModuleScript({ code }: SvelteJob, { module }: Svelte.AST.Root): string[] {
  if (!module?.content.body.some((statement) => statement.type.startsWith('Export'))) return []
  return [
    `import { watchModuleScript as $$watch } from 'volt:client/svelte-hot';`,
    `$$watch(import.meta.hot, '${hashOf(code.slice(module.start, module.end))}');`,
  ]
}

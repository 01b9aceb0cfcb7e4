// Svelte 3 and 4. Their compiler has other options, reads no TypeScript, and leaves hot updates to svelte-hmr.
import type * as Svelte from 'svelte/compiler'
import { importPackageFile, resolveForNode } from '../kit.ts'
import type { SvelteJob } from './job.ts'

/** The part of svelte-hmr that Volt calls. */
interface SvelteHmr {
  createMakeHot(options: object): (component: object) => string
}

export function isLegacy({ svelte }: Pick<SvelteJob, 'svelte'>): boolean {
  return Number.parseInt(svelte.VERSION) < 5
}

/** The old compiler's options for what `settings` ask of Svelte 5. It refuses those that it does not know. */
export function legacySettings(job: SvelteJob, settings: Svelte.CompileOptions): Svelte.CompileOptions {
  const { hmr: _hmr, modernAst: _modernAst, css, ...shared } = settings
  const hasNamedCssModes = job.svelte.VERSION.localeCompare('3.53', 'en', { numeric: true }) >= 0
  return {
    ...shared,
    generate: shared.generate === 'server' ? 'ssr' : 'dom',
    css: hasNamedCssModes ? css : css === 'injected',
  } as never
}

/** The compiled code, made to take hot updates. Without svelte-hmr, which Vite's plugin brings, an edit reloads the page. */
export async function withHotUpdates(
  job: SvelteJob,
  settings: Svelte.CompileOptions,
  compiled: Svelte.CompileResult,
): Promise<string> {
  const { context, svelte, code } = job
  const plugin = resolveForNode(context.config, '@sveltejs/vite-plugin-svelte')
  const file = resolveForNode(context.config, 'svelte-hmr', plugin)
  if (!file) return compiled.js.code
  const { createMakeHot } = (await importPackageFile(file)) as unknown as SvelteHmr
  const hotOptions = { noOverlay: true, injectCss: settings.css === 'injected' }
  const makeHot = createMakeHot({ walk: Reflect.get(svelte, 'walk'), meta: 'import.meta', hotOptions })
  const compileOptions = { ...settings, dev: true }
  return makeHot({
    id: settings.filename,
    compiledCode: compiled.js.code,
    hotOptions,
    compiled,
    originalCode: code,
    compileOptions,
  })
}

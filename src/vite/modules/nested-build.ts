// Vite's `build()`. Plugins start a second build for a file that stands alone, such as a service worker.
import { formatDiagnostic } from '../../base/diagnostics/format.ts'
import { runBuild } from '../../build/build.ts'
import { createBundle } from '../../build/bundle.ts'
import type { OutputBundle } from '../../build/emit/output.ts'
import { pipelinesOf } from '../../builtin-plugins.ts'
import { provideNodeEnv } from '../../config/env.ts'
import { culpritAt } from '../../pipeline/plugin-scope.ts'
import { mergeConfig } from '../merge-config.ts'
import type { ViteConfig } from '../vite-config.ts'
import { openViteProjects } from '../vite-project.ts'
import { configFileOf, requestFor } from './inline-config.ts'

export interface NestedResult {
  /** The entries' scripts come first. */
  output: OutputBundle[string][]
}

function rankOf(output: OutputBundle[string]): number {
  return output.type === 'asset' ? 2 : Number(!output.isEntry)
}

export async function buildNested(options: ViteConfig = {}): Promise<NestedResult | NestedResult[]> {
  const outerNodeEnv = process.env.NODE_ENV
  let bundle: OutputBundle = {}
  const collector = {
    name: 'vite:nested-build',
    writeBundle: (_: unknown, all: OutputBundle) => void (bundle = all),
  }
  // With no page, there is nothing to preload.
  const inline = mergeConfig(options, { build: { write: true, modulePreload: true }, plugins: [collector] })
  // A plugin that started the project's own build again would never end.
  const file = culpritAt('') && options.configFile === undefined ? undefined : configFileOf(options)
  const projects = await openViteProjects(file, requestFor('build', inline, file)).finally(
    () => outerNodeEnv && provideNodeEnv(outerNodeEnv === 'production'),
  )
  const { logger, build } = projects[0].resolved
  const results: NestedResult[] = []
  for (const pipeline of pipelinesOf(projects)) {
    const result = await (options.build?.write === false ? createBundle(pipeline) : runBuild(pipeline))
    if ('bundle' in result) bundle = result.bundle
    for (const warning of result.warnings) logger.warn(formatDiagnostic(warning))
    results.push({ output: Object.values(bundle).sort((a, b) => rankOf(a) - rankOf(b)) })
  }
  return build.lib || results.length > 1 ? results : results[0]
}

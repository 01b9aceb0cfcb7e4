// Vite's `build()`. Plugins start a second build for a file that stands alone, such as a service worker.
import { formatDiagnostic } from '../../base/diagnostics/format.ts'
import { absolutePath } from '../../base/files/paths.ts'
import { runBuild } from '../../build/build.ts'
import { createBundle } from '../../build/bundle.ts'
import type { OutputBundle } from '../../build/emit/output.ts'
import { pipelineOf } from '../../builtin-plugins.ts'
import { provideNodeEnv } from '../../config/env.ts'
import { resolveConfig } from '../../config/resolve-config.ts'
import { mergeConfig, unifyBundlerOptions, withDefaults } from '../merge-config.ts'
import { outputOf } from '../options/build-options.ts'
import type { Input, ViteConfig } from '../vite-config.ts'
import { openViteConfig } from '../vite-project.ts'
import { createLogger } from './logger.ts'

interface Library {
  entry: Input
  name?: string
  formats?: string[]
  fileName?: string | ((format: string, entry: string) => string)
}

export interface NestedResult {
  /** The entries' scripts come first. */
  output: OutputBundle[string][]
}

export async function buildNested(given: ViteConfig): Promise<NestedResult | NestedResult[]> {
  const options = unifyBundlerOptions(given)
  const library = options.build?.lib as Library | undefined
  if (!library) return buildOnce(options)
  const results: NestedResult[] = []
  for (const format of library.formats ?? ['es'])
    results.push(await buildOnce(asScript(options, library, format)))
  return results
}

/** Library mode is how plugins ask for one script with a plain name and nothing beside it. */
function asScript(
  options: ViteConfig,
  { entry, name, fileName = '[name]' }: Library,
  format: string,
): ViteConfig {
  const entryFileNames = (chunk: { name: string }): string =>
    typeof fileName === 'function' ? fileName(format, chunk.name) : `${fileName}.js`
  const output = withDefaults(outputOf(options), { format, name, entryFileNames })
  const rolldownOptions = { input: entry, ...options.build?.rolldownOptions, output }
  return {
    ...options,
    build: { assetsInlineLimit: () => true, ...options.build, lib: false, rolldownOptions },
  }
}

async function buildOnce(options: ViteConfig): Promise<NestedResult> {
  const projectDir = absolutePath(options.root ?? '')
  const isOuterProduction = process.env.NODE_ENV === 'production'
  let bundle: OutputBundle = {}
  const collector = {
    name: 'vite:nested-build',
    writeBundle: (_: unknown, all: OutputBundle) => void (bundle = all),
  }
  const project = await openViteConfig(
    // With no page, there is nothing to preload.
    mergeConfig(options, { build: { write: true, modulePreload: true }, plugins: [collector] }),
    {
      command: 'build',
      resolve: (user, extra) =>
        resolveConfig(user, { command: 'build', projectDir, cache: false, isViteProject: true, ...extra }),
    },
    {},
  ).finally(() => provideNodeEnv(isOuterProduction))
  const pipeline = pipelineOf(project)
  const result = await (options.build?.write === false ? createBundle(pipeline) : runBuild(pipeline))
  if ('bundle' in result) bundle = result.bundle
  const logger = createLogger(options.logLevel, options)
  for (const warning of result.warnings) logger.warn(formatDiagnostic(warning))
  const rankOf = (output: OutputBundle[string]): number =>
    output.type === 'asset' ? 2 : Number(!output.isEntry)
  return { output: Object.values(bundle).sort((a, b) => rankOf(a) - rankOf(b)) }
}

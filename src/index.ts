// The package's API. Configs import it too, so each heavy part loads when it is first called.
import type { BuildTailwindOptions } from './api/build-tailwind.ts'
import type { BundleResult, Sources } from './api/bundle.ts'
import type { CompileOptions, CompileResult } from './api/compile.ts'
import type { DevServerApiOptions } from './api/dev-server.ts'
import type { ConfigArgument, InlineConfig } from './api/inline-config.ts'
import type { BuildResult } from './build/build.ts'
import type { DevServer } from './dev/dev-server.ts'

export { defineConfig } from './config/define-config.ts'
export { entryTags } from './api/entry-tags.ts'
export { createResolver } from './api/resolver.ts'
export { loadEnv } from './config/env.ts'

/** Builds a project and writes its output. With no config, it reads the config file as `volt build` does. */
export async function build(config?: ConfigArgument): Promise<BuildResult> {
  return (await import('./api/build.ts')).build(config)
}

/** Sets up a dev server, to `listen` or to mount in another server. */
export function createDevServer(
  config?: ConfigArgument,
  options?: DevServerApiOptions,
): Promise<DevServer> & Pick<DevServer, 'listen'> {
  const server = import('./api/dev-server.ts').then((api) => api.createDevServer(config, options))
  return Object.assign(server, { listen: async (port?: number) => (await server).listen(port) })
}

/** Compiles one file's source to JavaScript and CSS. Its imports stay as they are. */
export async function compile(
  file: string,
  source: string,
  options?: CompileOptions,
): Promise<CompileResult> {
  return (await import('./api/compile.ts')).compile(file, source, options)
}

/** Bundles sources given as `{ path: contents }`, and writes nothing. */
export async function bundle(files: Sources, options?: InlineConfig): Promise<BundleResult> {
  return (await import('./api/bundle.ts')).bundle(files, options)
}

/** Compiles a Tailwind stylesheet for the classes in `sources`, and gives its text. */
export async function buildTailwind(options?: BuildTailwindOptions): Promise<string> {
  return (await import('./api/build-tailwind.ts')).buildTailwind(options)
}

export type {
  BuildResult,
  BuildTailwindOptions,
  BundleResult,
  CompileOptions,
  CompileResult,
  DevServer,
  InlineConfig,
}
export type { ConfigExport } from './config/define-config.ts'
export type { EntryTagOptions } from './api/entry-tags.ts'
export type { PathResolver, ResolverOptions } from './api/resolver.ts'
export type { Config } from './config/config.ts'
export type { ConfigEnv, ServerOptions, UserConfig } from './config/user-config.ts'
export type { Diagnostic, SourceLocation, VoltError } from './base/diagnostics/diagnostic.ts'
export type {
  Manifest,
  ManifestRecord,
  OutputAsset,
  OutputBundle,
  OutputChunk,
  RenderedChunk,
} from './build/emit/output.ts'
export type {
  CodeResult,
  HookFilter,
  Loader,
  Plugin,
  PluginContext,
  PluginOption,
  SyncResolve,
} from './pipeline/plugin.ts'
export type { ScriptLoader } from './pipeline/source.ts'
export type { ImportKind, Resolution } from './resolve/resolution.ts'
export type { SourceMap } from './base/sourcemap/source-map.ts'

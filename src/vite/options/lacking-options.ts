// Finds the options that would make a difference in Vite and make none in Volt.
import { isPlainObject, listOf, optionAt } from '../merge-config.ts'
import type { ViteConfig, ViteEnv } from '../vite-config.ts'
import { chunkGroupsOf, FORMAT_NAMES, outputOf } from './build-options.ts'
import { serverOptionsOf } from './server-options.ts'

/**
 * The keys of a group of options that are translated or that Volt has no need of. Any other key is
 * lacking unless it is off. `true` passes every value, and a function those that change nothing.
 */
type Rules = { [key: string]: true | Rules | ((value: unknown) => boolean) }

const passing = (keys: string): Rules => Object.fromEntries(keys.split(/\s+/).map((key) => [key, true]))
const only =
  (...values: unknown[]) =>
  (value: unknown): boolean =>
    values.includes(value)
const notFunction = (value: unknown): boolean => typeof value !== 'function'

const SOURCE_RULES: Rules = {
  resolve: {
    ...passing(`conditions extensions mainFields dedupe preserveSymlinks tsconfigPaths
      external noExternal externalConditions builtins`),
    alias: (aliases) => !listOf(aliases).some((alias) => optionAt(alias, 'customResolver')),
  },
  css: {
    ...passing('preprocessorOptions postcss devSourcemap transformer preprocessorMaxWorkers'),
    modules: { generateScopedName: true, localsConvention: notFunction, scopeBehaviour: only('local') },
    lightningcss: {},
  },
  json: passing('namedExports stringify'),
  html: {},
  esbuild: {
    ...passing(`jsx jsxFactory jsxFragment jsxImportSource jsxDev jsxInject jsxSideEffects define drop keepNames
      include exclude target sourcemap charset logLevel logOverride logLimit treeShaking`),

    loader: only('jsx', 'tsx', 'ts', 'js'),
    legalComments: only('inline', 'eof'),
    supported: passing('top-level-await dynamic-import import-meta bigint'),
  },
  oxc: {
    ...passing('jsxInject include exclude jsxRefreshInclude jsxRefreshExclude target sourcemap lang jsx'),
  },
  ssr: {
    ...passing('external noExternal optimizeDeps'),
    target: only('node'),
    resolve: passing('conditions mainFields'),
  },
  worker: { format: true, rollupOptions: {}, rolldownOptions: {} },
  experimental: passing('hmrPartialAccept bundledDev enableNativePlugin'),
}

const BUILD_RULES: Rules = {
  ...passing(`outDir assetsDir emptyOutDir copyPublicDir target sourcemap minify cssMinify cssCodeSplit manifest
    assetsInlineLimit rolldownOptions reportCompressedSize chunkSizeWarningLimit commonjsOptions
    dynamicImportVarsOptions polyfillModulePreload ssr ssrManifest ssrEmitAssets emitAssets`),
  modulePreload: (value) => value !== false && !optionAt(value, 'resolveDependencies'),
  write: only(true),
  terserOptions: {
    ...passing('keep_fnames keep_classnames maxWorkers'),
    compress: { ...passing('drop_debugger passes keep_infinity'), drop_console: only(true, false) },
    format: {},
  },
}

const BUNDLER_RULES: Rules = {
  ...passing(
    'input external output plugins onwarn onLog logLevel cache checks watch maxParallelFileOps preserveEntrySignatures',
  ),
  treeshake: only(true, 'recommended', 'safest'),
}

const OUTPUT_RULES: Rules = {
  ...passing(`dir name globals entryFileNames chunkFileNames assetFileNames manualChunks inlineDynamicImports keepNames
    preserveModules preserveModulesRoot esModule banner footer intro outro plugins exports interop generatedCode compact strictExecutionOrder hoistTransitiveImports`),
  format: (format) => String(format) in FORMAT_NAMES,
  postBanner: notFunction,
  postFooter: notFunction,
  minify: { compress: passing('dropConsole dropDebugger'), mangle: only(true), codegen: only(true) },
  codeSplitting: (value) => typeof value === 'boolean' || Object.keys(value as object).every(only('groups')),
  advancedChunks: { groups: true },
}

const SERVER_RULES: Rules = {
  ...passing(`host port strictPort open origin allowedHosts headers proxy hmr ws warmup preTransformRequests forwardConsole
    middlewareMode sourcemapIgnoreList perEnvironmentStartEndDuringDev perEnvironmentWatchChangeDuringDev`),
  fs: { ...passing('allow deny cachedChecks'), strict: only(true) },
  // A pattern with `!` asks for a package to be watched, which Volt does not do.
  watch: (watch) =>
    !listOf(optionAt(watch, 'ignored')).some((one) => typeof one === 'string' && one[0] === '!'),
  cors: (cors) => notFunction(optionAt(cors, 'origin')),
  https: (https) => https === false || isPlainObject(https),
}

export function lackingOptions(vite: ViteConfig, { command, isPreview }: ViteEnv): string[] {
  const inServer =
    command === 'serve'
      ? lackingIn(isPreview ? 'preview' : 'server', serverOptionsOf(vite, isPreview), SERVER_RULES)
      : []
  if (isPreview) return inServer
  return [
    ...Object.entries(SOURCE_RULES).flatMap(([key, rule]) => lackingIn(key, vite[key], rule)),
    ...(vite.css?.modules === false ? ['css.modules'] : []),
    ...(command === 'serve' ? lackingForDependencies(vite) : []),
    ...(vite.tsconfig ? ['tsconfig'] : []),
    ...(command === 'build' ? lackingInBuild(vite) : inServer),
  ]
}

/** Volt does not bundle packages ahead of time, so the plugins for that step never run. */
function lackingForDependencies(vite: ViteConfig): string[] {
  return ['optimizeDeps.esbuildOptions.plugins', 'optimizeDeps.rolldownOptions.plugins'].filter(
    (path) => listOf(optionAt(vite, path)).length > 0,
  )
}

function lackingInBuild(vite: ViteConfig): string[] {
  const options = vite.build?.rolldownOptions
  const output = outputOf(vite)
  const groupRules = passing('name test priority')
  return [
    ...lackingIn('build', vite.build, BUILD_RULES),
    ...lackingIn('build.rollupOptions', options, BUNDLER_RULES),
    ...lackingIn('build.rollupOptions.output', output, OUTPUT_RULES),
    ...chunkGroupsOf(output).flatMap((group) =>
      lackingIn('build.rollupOptions.output.codeSplitting.groups', group, groupRules),
    ),
  ]
}

function lackingIn(path: string, value: unknown, rule: Rules[string] | undefined): string[] {
  if (value === undefined || value === null || rule === true) return []
  if (typeof rule === 'function') return rule(value) ? [] : [path]
  if (!rule || !isPlainObject(value)) {
    const isOff = value === false || (Array.isArray(value) && value.length === 0) || (rule && value === true)
    return isOff ? [] : [path]
  }
  return Object.entries(value).flatMap(([key, inner]) => lackingIn(`${path}.${key}`, inner, rule[key]))
}

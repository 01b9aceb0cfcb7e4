import { absolutePath, isFileId, portableId, withoutQuery } from '../base/files/paths.ts'
import { statOf } from '../base/files/stamps.ts'
import type { MaybePromise } from '../base/maybe-promise.ts'
import { identityMap } from '../base/sourcemap/compose.ts'
import { parseScript } from '../syntax/parse.ts'
import { type CachingContext, SCOPE } from './cached.ts'
import { checkSource, findFile, registerFile } from './emitted-files.ts'
import { combinedMap, describeMap } from './hook-maps.ts'
import type { PluginHook } from './hooks.ts'
import { isScriptLoader } from './loaders.ts'
import { loadModuleInfo, moduleInfo } from './module-info.ts'
import type { PluginContext, ResolveResult } from './plugin.ts'
import { diagnose, hookError, messageOfProblem, withOriginalPlaces } from './problems.ts'
import type { WatchedGlob } from './source.ts'
import type { PipelineState, Subject } from './state.ts'
import { withSyncResolve } from './sync-resolve.ts'

/** The Rollup whose plugin interface Volt follows. Plugins compare it with the least that they need. */
export const ROLLUP_VERSION = '4.50.0'

/** The `this` of one call of a hook. Its methods are closures, because plugins pass them around. */
export function createContext(state: PipelineState, hook: PluginHook, subject: Subject): CachingContext {
  const { config, resolver, pipeline, vite } = state
  const { draft } = subject
  const source = draft?.source
  const watchFiles = source?.watchFiles ?? pipeline.watchFiles
  /** For what a module's hook learns from the rest of the build, which the cache cannot check. */
  const forbidCaching = (): void => {
    if (source) source.cacheable = false
  }

  const watchGlob = (glob: WatchedGlob): void => {
    if (source || !pipeline.watchGlobs.some(({ base }) => base === glob.base))
      (source ?? pipeline).watchGlobs.push(glob)
  }

  function resolveFor(
    ...[specifier, importer, options]: Parameters<PluginContext['resolve']>
  ): MaybePromise<ResolveResult | undefined> {
    const kind = options?.kind ?? (options?.isEntry ? 'entry' : 'import')
    const outer = subject.request?.waiting ?? []
    const waiting =
      options?.skipSelf === false ? outer : [...outer, { plugin: hook.plugin, specifier, importer }]
    const note = (resolved: ResolveResult | undefined): ResolveResult | undefined => {
      if (source) (source.lookups ??= []).push({ specifier, importer, kind, id: resolved?.id })
      return resolved
    }
    if (!pipeline.isResolveCacheable(specifier)) forbidCaching()
    const resolved = state.resolve({ specifier, importer, kind, custom: options?.custom, waiting })
    return resolved instanceof Promise ? resolved.then(note) : note(resolved)
  }

  return {
    [SCOPE]: draft && {
      caches: state.caches,
      id: draft.source.id,
      isBuiltin: hook.builtin,
      describeMap: () => describeMap(draft),
    },
    config,
    meta: {
      rollupVersion: ROLLUP_VERSION,
      viteVersion: vite?.version,
      watchMode: config.command === 'dev' || config.watch,
    },
    environment: vite?.environment,

    async resolve(specifier, importer, options) {
      const resolved = await resolveFor(specifier, importer, options)
      if (!resolved) return null
      return hook.builtin ? resolved : { external: false, meta: {}, ...resolved }
    },
    withSyncResolve: (work) =>
      withSyncResolve(
        resolver,
        (specifier, importer, kind) => resolveFor(specifier, importer, { kind }),
        work,
      ),
    explainUnresolved: (specifier, importer, kind) => resolver.explain(specifier, importer, kind),
    tsOptions: (file) => resolver.tsOptions(file),

    load({ id, resolveDependencies = false }) {
      forbidCaching()
      if (source && isFileId(id)) watchFiles.push(withoutQuery(id))
      return loadModuleInfo(state, id, resolveDependencies)
    },
    async loadInput(id) {
      if (isFileId(id)) watchFiles.push(withoutQuery(id))
      const input = await state.load(id, hook.plugin)
      if (!input.cacheable) forbidCaching()
      watchFiles.push(...input.watchFiles)
      source?.watchGlobs.push(...input.watchGlobs)
      if (source && input.lookups) (source.lookups ??= []).push(...input.lookups)
      return { code: input.code, map: input.map }
    },
    getModuleInfo(id) {
      forbidCaching()
      const isKnown = id === source?.id || state.meta.has(id) || pipeline.host.moduleInfo(id)
      return isKnown ? moduleInfo(state, id) : null
    },
    getModuleIds() {
      forbidCaching()
      return [...pipeline.host.moduleIds()].values()
    },

    uncacheable: forbidCaching,
    addWatchFile(file) {
      const path = absolutePath(config.projectDir, file)
      if (!hook.builtin && statOf(path)?.isDirectory())
        watchGlob({ base: path, patterns: ['**'], contents: true })
      else if (source || !watchFiles.includes(path)) watchFiles.push(path)
    },
    addWatchGlob(glob) {
      if (!source) throw new Error('addWatchGlob works only in load and transform')
      watchGlob({ ...glob, base: absolutePath(config.projectDir, glob.base) })
    },
    getWatchFiles: () => [...new Set([...watchFiles, ...config.configDependencies])],

    emitFile(request) {
      const file = registerFile(state, request, hook.plugin.name + portableId(config.root, source?.id ?? ''))
      if (source) source.emitted.push(file)
      else pipeline.host.onEmit(file)
      return file.ref
    },
    setAssetSource(ref, contents) {
      const file = findFile(state, ref)
      if (file.type !== 'asset') throw new Error(`The file with the ref "${ref}" is no asset`)
      checkSource(contents)
      file.source = contents
    },
    getFileName(ref) {
      forbidCaching()
      const file = findFile(state, ref)
      return file.fileName ?? pipeline.host.fileName(file)
    },

    getCombinedSourcemap() {
      if (!draft) throw new Error('getCombinedSourcemap works only in transform')
      return combinedMap(draft) ?? identityMap(draft.file, draft.source.original)
    },
    parse(code, options) {
      const lang = options?.lang ?? (draft && isScriptLoader(draft.loader) ? draft.loader : 'js')
      if (draft?.source.code !== code)
        return parseScript(`code given to this.parse by ${hook.plugin.name}`, code, lang)
      return withOriginalPlaces(draft, () => parseScript(draft.source.id, code, lang))
    },

    transformHtml: pipeline.transformHtml,

    debug() {},
    info(problem) {
      // Standard output is kept for results, such as those of `--json`.
      console.error(`[${hook.plugin.name}] ${messageOfProblem(problem)}`)
    },
    warn(problem, position) {
      const warnings = source?.warnings ?? state.warnings
      warnings.push(diagnose('warning', problem, hook, subject, position))
    },
    error(problem, position) {
      throw hookError(problem, hook, subject, position)
    },
  }
}

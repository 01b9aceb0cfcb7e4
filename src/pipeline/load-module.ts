// Takes one module through `load` and `transform`. It stays synchronous until a hook makes a promise.
import { readFileSync } from 'node:fs'
import { fail, messageOf, VoltError } from '../base/diagnostics/diagnostic.ts'
import { extensionOf, isFileId, withoutQuery } from '../base/files/paths.ts'
import type { MaybePromise } from '../base/maybe-promise.ts'
import { pureResult } from '../cache/results.ts'
import { toJavaScript } from '../compile/transform/transpile.ts'
import { EMPTY_MODULE, standInCode } from '../resolve/resolution.ts'
import { isModuleText, isScriptText } from '../syntax/module-text.ts'
import { callHook } from './call-hook.ts'
import { attachMap } from './hook-maps.ts'
import { acceptLoaded, acceptTransformed } from './hook-results.ts'
import type { PluginHook } from './hooks.ts'
import { isScriptLoader } from './loaders.ts'
import type { Plugin } from './plugin.ts'
import { withOriginalPlaces } from './problems.ts'
import { createSource, type ScriptLoader, type Source } from './source.ts'
import type { Draft, PipelineState } from './state.ts'

export function loadModule(state: PipelineState, id: string, until?: Plugin): MaybePromise<Source> {
  if (id.startsWith(EMPTY_MODULE)) return createSource(id, standInCode(id))
  return load(
    state,
    { source: createSource(id, ''), loader: state.loaderOf(id), maps: [], file: id, until },
    0,
  )
}

function load(state: PipelineState, draft: Draft, from: number): MaybePromise<Source> {
  const hooks = state.hooks('load')
  for (let at = from; at < hooks.length; at++) {
    const hook = hooks[at]
    if (!takesLoader(hook, draft) || !takesId(hook, draft)) continue
    const loaded = call(
      state,
      hook,
      draft,
      [draft.source.id, { ssr: state.config.platform.isServer }],
      acceptLoaded,
    )
    if (loaded instanceof Promise) {
      return loaded.then((done) => (done ? transformLoaded(state, draft) : load(state, draft, at + 1)))
    }
    if (loaded) return transformLoaded(state, draft)
  }
  readFile(state, draft)
  return transform(state, draft, 0)
}

function transformLoaded(state: PipelineState, draft: Draft): MaybePromise<Source> {
  const { compiledBy } = draft
  return transform(
    state,
    draft,
    compiledBy ? state.hooks('transform').findIndex(({ plugin }) => plugin === compiledBy) + 1 : 0,
  )
}

function transform(state: PipelineState, draft: Draft, from: number): MaybePromise<Source> {
  const hooks = state.hooks('transform')
  const { source } = draft
  for (let at = from; at < hooks.length && hooks[at].plugin !== draft.until; at++) {
    const hook = hooks[at]
    if (needsJavaScript(hook, draft) && takesId(hook, draft)) stripSyntax(state, draft)
    if (!takesLoader(hook, draft) || !takesId(hook, draft)) continue
    if (hook.matchesCode && !hook.matchesCode(source.code)) continue
    const args = [
      source.code,
      source.id,
      { ssr: state.config.platform.isServer, moduleType: draft.loader ?? 'js' },
    ]
    const result = call(state, hook, draft, args, acceptTransformed)
    if (result instanceof Promise) return result.then(() => transform(state, draft, at + 1))
  }
  if (isScriptLoader(draft.loader)) source.loader = draft.loader
  else if (!draft.until && !isScriptAfterAll(state, draft)) failUnhandled(state, draft)
  attachMap(draft)
  return source
}

function call<Result>(
  state: PipelineState,
  hook: PluginHook,
  draft: Draft,
  args: unknown[],
  accept: (state: PipelineState, hook: PluginHook, draft: Draft, result: unknown) => Result,
): MaybePromise<Result> {
  // Even a hook that passes may pass for reasons that the cache cannot see.
  if (!hook.plugin.cacheable) draft.source.cacheable = false
  return callHook(state, hook, { draft }, args, (result) => accept(state, hook, draft, result))
}

function takesId({ matchesId }: PluginHook, { source }: Draft): boolean {
  return !matchesId || matchesId(source.id)
}

function takesLoader({ loaders }: PluginHook, { loader }: Draft): boolean {
  return !loaders || (loader !== undefined && loaders.includes(loader))
}

/** As in Vite, a user's hook sees TypeScript and JSX only if it runs early or asks for them. */
function needsJavaScript(hook: PluginHook, { loader }: Draft): boolean {
  if (hook.builtin || loader === 'js' || !isScriptLoader(loader)) return false
  if (hook.order === 'pre' || (hook.plugin.enforce === 'pre' && hook.order !== 'post')) return false
  return !hook.loaders || (hook.loaders.includes('js') && !hook.loaders.includes(loader))
}

function stripSyntax({ config, resolver, caches }: PipelineState, draft: Draft): void {
  const { source, file } = draft
  const tsOptions = resolver.tsOptions(withoutQuery(source.id))
  const loader = draft.loader as ScriptLoader
  const request = {
    id: source.id,
    name: 'stripping types',
    key: [loader, JSON.stringify(tsOptions), source.code],
  }
  const { code, mappings } = pureResult(caches.results, request, () => {
    const { code: stripped, map } = withOriginalPlaces(draft, () =>
      toJavaScript(source.id, source.code, loader, config, tsOptions),
    )
    return { code: stripped, mappings: map.mappings }
  })
  draft.maps.push({ version: 3, sources: [file], sourcesContent: [source.code], names: [], mappings })
  source.code = code
  draft.loader = 'js'
}

function readFile(state: PipelineState, draft: Draft): void {
  const { source, loader } = draft
  if (!isFileId(source.id)) {
    fail('unloaded-module', `No plugin loads the virtual module "${source.id.replace('\0', '\\0')}"`, {
      notes: ['The plugin that resolves an import to this id must return its code from a load hook.'],
    })
  }
  draft.file = withoutQuery(source.id)
  if (loader === 'empty') {
    source.original = source.code = standInCode(EMPTY_MODULE)
    draft.loader = 'js'
    return
  }
  // These may be binary, and their plugin reads the bytes itself.
  if (loader === 'file' || loader === 'dataurl') return
  const isWanted = (): boolean =>
    state.hooks('transform').some((hook) => !hook.loaders && takesId(hook, draft))
  if (!loader && !isWanted() && !mayBeScript(state, draft)) failUnhandled(state, draft)
  try {
    source.original = source.code = state.caches.files.read(draft.file)
  } catch (error) {
    if (!(error instanceof VoltError)) {
      fail('unreadable-file', `Cannot read the file: ${messageOf(error)}`, { file: draft.file })
    }
    // A `transform` hook may yet take a binary file by its name. Text in a wrong encoding stays an error.
    if (loader || !readFileSync(draft.file).includes(0)) throw error
  }
}

/** A file of an unknown kind may be JavaScript if `extensions` names it. Vite takes any such file for that. */
function mayBeScript({ config }: PipelineState, { source, loader }: Draft): boolean {
  return !loader && (config.isViteProject || config.extensions.includes(extensionOf(source.id)))
}

function isScriptAfterAll(state: PipelineState, draft: Draft): boolean {
  const { id, code } = draft.source
  const isNamed = state.config.extensions.includes(extensionOf(id))
  return mayBeScript(state, draft) && (isNamed ? isScriptText(code) : isModuleText(code))
}

function failUnhandled({ config }: PipelineState, { source, file }: Draft): never {
  const extension = /\blang(\.\w+)$/.exec(source.id)?.[1] ?? extensionOf(source.id)
  return fail('no-loader', `Nothing turns "${extension}" files into modules`, {
    file,
    notes: [
      config.configFile && config.isViteProject
        ? `Import it with "?raw" for its text or "?url" for its URL, list it in \`assetsInclude\`, or add a plugin for it.`
        : `Set \`loaders: { '${extension}': 'text' }\` in the config to import its text, or 'file' for its URL, or add a plugin for it.`,
    ],
  })
}

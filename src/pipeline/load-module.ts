// Takes one module through `load` and `transform`. It stays synchronous until a hook makes a promise.
import { readFileSync } from 'node:fs'
import { fail, messageOf, VoltError } from '../diagnostics/diagnostic.ts'
import { extensionOf, isFileId, withoutQuery } from '../files/paths.ts'
import { readText } from '../files/text.ts'
import { EMPTY_MODULE, standInCode } from '../resolve/resolution.ts'
import { toJavaScript } from '../script/transpile.ts'
import { callStep } from './call-step.ts'
import { combinedMap } from './hook-maps.ts'
import { isScriptLoader } from './loaders.ts'
import { acceptLoaded, acceptTransformed } from './module-results.ts'
import { isModuleText, isScriptText } from './module-text.ts'
import type { MaybePromise, Plugin } from './plugin.ts'
import { withOriginalPlaces } from './problems.ts'
import type { Draft, Runner } from './runner.ts'
import { createSource, type ScriptLoader, type Source } from './source.ts'
import type { Step } from './steps.ts'

export function loadModule(runner: Runner, id: string, until?: Plugin): MaybePromise<Source> {
  if (id.startsWith(EMPTY_MODULE)) return createSource(id, standInCode(id))
  return load(
    runner,
    { source: createSource(id, ''), loader: runner.loaderOf(id), maps: [], file: id, until },
    0,
  )
}

function load(runner: Runner, draft: Draft, from: number): MaybePromise<Source> {
  const steps = runner.steps('load')
  for (let at = from; at < steps.length; at++) {
    const step = steps[at]
    if (!takesLoader(step, draft) || !takesId(step, draft)) continue
    const loaded = call(runner, step, draft, [draft.source.id], acceptLoaded)
    if (loaded instanceof Promise) {
      return loaded.then((done) => (done ? transform(runner, draft, 0) : load(runner, draft, at + 1)))
    }
    if (loaded) return transform(runner, draft, 0)
  }
  readFile(runner, draft)
  return transform(runner, draft, 0)
}

function transform(runner: Runner, draft: Draft, from: number): MaybePromise<Source> {
  const steps = runner.steps('transform')
  const { source } = draft
  for (let at = from; at < steps.length && steps[at].plugin !== draft.until; at++) {
    const step = steps[at]
    if (needsJavaScript(step, draft) && takesId(step, draft)) stripSyntax(runner, draft)
    if (!takesLoader(step, draft) || !takesId(step, draft)) continue
    if (step.matchesCode && !step.matchesCode(source.code)) continue
    const args = [source.code, source.id, { moduleType: draft.loader ?? 'js' }]
    const result = call(runner, step, draft, args, acceptTransformed)
    if (result instanceof Promise) return result.then(() => transform(runner, draft, at + 1))
  }
  if (isScriptLoader(draft.loader)) source.loader = draft.loader
  else if (!draft.until && !isScriptAfterAll(runner, draft)) failUnhandled(runner, draft)
  source.map = combinedMap(draft)
  return source
}

function call<Result>(
  runner: Runner,
  step: Step,
  draft: Draft,
  args: unknown[],
  accept: (runner: Runner, step: Step, draft: Draft, result: unknown) => Result,
): MaybePromise<Result> {
  // Even a hook that passes may pass for reasons that the cache cannot see.
  if (!step.plugin.cacheable) draft.source.cacheable = false
  return callStep(runner, step, { draft }, args, (result) => accept(runner, step, draft, result))
}

function takesId({ matchesId }: Step, { source }: Draft): boolean {
  return !matchesId || matchesId(source.id)
}

function takesLoader({ loaders }: Step, { loader }: Draft): boolean {
  return !loaders || (loader !== undefined && loaders.includes(loader))
}

/** As in Vite, a user's hook sees TypeScript and JSX only if it runs early or asks for them. */
function needsJavaScript(step: Step, { loader }: Draft): boolean {
  if (step.builtin || loader === 'js' || !isScriptLoader(loader)) return false
  if (step.order === 'pre' || (step.plugin.enforce === 'pre' && step.order !== 'post')) return false
  return !step.loaders || (step.loaders.includes('js') && !step.loaders.includes(loader))
}

function stripSyntax({ config, resolver }: Runner, draft: Draft): void {
  const { source, file } = draft
  const tsOptions = resolver.tsOptions(withoutQuery(source.id))
  const { code, map } = withOriginalPlaces(draft, () =>
    toJavaScript(source.id, source.code, draft.loader as ScriptLoader, config, tsOptions),
  )
  if (map) draft.maps.push({ ...map, sources: [file], sourcesContent: [source.code] })
  source.code = code
  draft.loader = 'js'
}

function readFile(runner: Runner, draft: Draft): void {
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
    runner.steps('transform').some((step) => !step.loaders && takesId(step, draft))
  if (!loader && !isWanted() && !mayBeScript(runner, draft)) failUnhandled(runner, draft)
  try {
    source.original = source.code = readText(draft.file)
  } catch (error) {
    if (!(error instanceof VoltError)) {
      fail('unreadable-file', `Cannot read the file: ${messageOf(error)}`, { file: draft.file })
    }
    // A `transform` hook may yet take a binary file by its name. Text in a wrong encoding stays an error.
    if (loader || !readFileSync(draft.file).includes(0)) throw error
  }
}

/** A file of an unknown kind may be JavaScript if `extensions` names it. Vite takes any such file for that. */
function mayBeScript({ config }: Runner, { source, loader }: Draft): boolean {
  return !loader && (config.isViteProject || config.extensions.includes(extensionOf(source.id)))
}

function isScriptAfterAll(runner: Runner, draft: Draft): boolean {
  const { id, code } = draft.source
  const isNamed = runner.config.extensions.includes(extensionOf(id))
  return mayBeScript(runner, draft) && (isNamed ? isScriptText(code) : isModuleText(code))
}

function failUnhandled({ config }: Runner, { source, file }: Draft): never {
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

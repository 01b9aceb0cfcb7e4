import { setImmediate as nextTurn } from 'node:timers/promises'
import { VoltError } from '../base/diagnostics/diagnostic.ts'
import { extensionOf, isFileId, isInPackage, portableId, withoutQuery } from '../base/files/paths.ts'
import { quickHashOf } from '../base/hash.ts'
import { openCache, openSourceCache } from '../cache/caches.ts'
import type { ScriptJob, ScriptResult } from '../compile/compile-script.ts'
import {
  type CompiledModule,
  type Compiler,
  locateInModule,
  locateInSource,
} from '../compile/compiled-module.ts'
import { scriptOptionsOf } from '../compile/options.ts'
import { createCompilePool, type PooledResult } from '../compile/pool/compile-pool.ts'
import type { KeyedJob } from '../compile/pool/compile-worker.ts'
import { decodeResult, encodeResult } from '../compile/result-encoding.ts'
import { sourceTypeOf } from '../compile/transform/transpile.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { MaybePromise } from '../pipeline/plugin.ts'
import type { Source } from '../pipeline/source.ts'
import type { TsOptions } from '../resolve/resolution.ts'
import { diagnosticOf } from '../syntax/oxc-problems.ts'
import { isHelperModule, loadHelper } from './helper-modules.ts'

const NO_TS_OPTIONS: TsOptions = {}

function jobOf({ config, resolver }: Pipeline, source: Source, nodeInterop: boolean): KeyedJob {
  const { id, code, loader } = source
  const file = withoutQuery(id)
  const isPackage = isInPackage(id)
  const sourceType = sourceTypeOf(id)
  const isCommonJs = (isPackage && !nodeInterop) || extensionOf(id) === '.cjs' || extensionOf(id) === '.cts'
  return {
    key: '',
    name: loader.endsWith('x') && !config.production ? portableId(config.root, file) : '',
    code,
    loader,
    sourceType,
    tsOptions: loader !== 'js' && isFileId(id) ? resolver.tsOptions(file) : NO_TS_OPTIONS,
    refresh: source.refresh === true,
    scriptFormat: sourceType === 'module' || source.style ? 'esm' : isCommonJs ? 'cjs' : 'either',
    checksScopes: !isPackage,
  }
}

function moduleOf(source: Source, key: string, nodeInterop: boolean, result: ScriptResult): CompiledModule {
  const { summary, sourceProblems, summaryProblems } = result
  let diagnostics = source.warnings
  if (sourceProblems.length + summaryProblems.length > 0) {
    // Nobody can act on a warning about a package's code, or about Volt's.
    const isOwn = !isInPackage(source.id) && !isHelperModule(source.id)
    diagnostics = diagnostics.concat(
      [
        ...sourceProblems.map((problem) =>
          diagnosticOf(problem, locateInSource(source, problem.start, problem.end)),
        ),
        ...summaryProblems.map((problem) =>
          diagnosticOf(problem, locateInModule({ source, summary: summary! }, problem.start, problem.end)),
        ),
      ].filter(({ severity, code }) => isOwn || severity === 'error' || code === 'direct-eval'),
    )
  }
  const errors = diagnostics.filter(({ severity }) => severity === 'error')
  if (!summary || errors.length > 0) throw new VoltError(errors)
  return { id: source.id, source, key, summary, nodeInterop, warnings: diagnostics }
}

const tsOptionKeys = new WeakMap<TsOptions, string>()

function keyOf({
  code,
  name,
  loader,
  sourceType,
  tsOptions,
  refresh,
  scriptFormat,
  checksScopes,
}: ScriptJob): string {
  if (!tsOptionKeys.has(tsOptions))
    tsOptionKeys.set(tsOptions, quickHashOf(JSON.stringify(tsOptions)).slice(0, 10))
  const flags = `${sourceType[0]}${scriptFormat[1]}${Number(refresh)}${Number(checksScopes)}`
  return `${quickHashOf(code)}${flags}${loader}${loader === 'js' ? '' : tsOptionKeys.get(tsOptions)}${name}`
}

export function createCompiler(pipeline: Pipeline): Compiler {
  const options = scriptOptionsOf(pipeline.config)
  const pool = createCompilePool(options)
  // A variable such as a commit's hash changes with every build, which must not cost the modules that never read it.
  const [env, define] = [true, false].map((isEnv) =>
    Object.entries(options.define).filter(([name]) => name.startsWith('import.meta.env') === isEnv),
  )
  const envKey = quickHashOf(JSON.stringify(env)).slice(0, 10)
  const opening = Promise.all([
    openSourceCache(pipeline),
    openCache(pipeline.config, 'modules', { ...options, define }),
  ])
  let caches: Awaited<typeof opening> | undefined
  /** A graph that lives compiles a module again whenever it may have changed. */
  const latest =
    pipeline.config.command === 'dev' || pipeline.config.watch
      ? new Map<string, { key: string; result: ScriptResult }>()
      : undefined

  function compileSource(source: Source): MaybePromise<CompiledModule> {
    const [, store] = caches!
    const nodeInterop = isFileId(source.id) && pipeline.resolver.followsNodeInterop(withoutQuery(source.id))
    const job = jobOf(pipeline, source, nodeInterop)
    const key = (job.key = keyOf(job) + (job.code.includes('meta') ? envKey : ''))
    const last = latest?.get(source.id)
    if (last?.key === key) return moduleOf(source, key, nodeInterop, last.result)
    if (last) store.forget(last.key)
    const cached = store.get(key)
    const accept = (result: PooledResult): CompiledModule => {
      if (result.summary && !cached && !result.isFromWorker)
        store.set(key, (encoder) => encodeResult(encoder, result))
      latest?.set(source.id, { key, result })
      return moduleOf(source, key, nodeInterop, result)
    }
    const result = cached ? decodeResult(cached, job.code) : pool.compile(job)
    return result instanceof Promise ? result.then(accept) : accept(result)
  }

  function compile(id: string): MaybePromise<CompiledModule> {
    if (!caches) return opening.then((opened) => ((caches = opened), compile(id)))
    const source = isHelperModule(id) ? loadHelper(id) : caches[0].load(id)
    return source instanceof Promise ? source.then(compileSource) : compileSource(source)
  }

  async function save(): Promise<void> {
    const [sources, store] = caches ?? (await opening)
    // The workers start at once; this thread's share waits until it has nothing more pressing to do.
    await Promise.all([pool.save(store.place), nextTurn().then(store.save).then(sources.save)])
  }

  return { compile, save, stampsOf: pool.stampsOf, close: pool.close }
}

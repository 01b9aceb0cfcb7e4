import { setImmediate as nextTurn } from 'node:timers/promises'
import { VoltError } from '../base/diagnostics/diagnostic.ts'
import { extensionOf, isFileId, isInPackage, portableId, withoutQuery } from '../base/files/paths.ts'
import { quickHashOf } from '../base/hash.ts'
import type { MaybePromise } from '../base/maybe-promise.ts'
import { escapeRegExp } from '../base/wildcards.ts'
import { openCache } from '../cache/caches.ts'
import type { Store } from '../cache/store.ts'
import type { ScriptJob, ScriptResult } from '../compile/compile-script.ts'
import {
  type CompiledModule,
  type Compiler,
  locateInModule,
  locateInSource,
} from '../compile/compiled-module.ts'
import { commonPartOf, type ScriptOptions, scriptOptionsOf } from '../compile/options.ts'
import { createCompilePool, type PooledResult } from '../compile/pool/compile-pool.ts'
import type { KeyedJob } from '../compile/pool/compile-worker.ts'
import { copyResult, decodeResult, encodeResult } from '../compile/result-encoding.ts'
import { sourceTypeOf } from '../compile/transform/transpile.ts'
import { isLongLived } from '../config/config.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { Source } from '../pipeline/source.ts'
import type { TsOptions } from '../resolve/resolution.ts'
import { diagnosticOf } from '../syntax/oxc-problems.ts'
import { isHelperModule, loadHelper } from './helper-modules.ts'

const NO_TS_OPTIONS: TsOptions = {}
const COMMONJS_EXTENSIONS = ['.cjs', '.cts']

function jobOf({ config, resolver }: Pipeline, source: Source, nodeInterop: boolean): KeyedJob {
  const { id, code, loader } = source
  const file = withoutQuery(id)
  const isPackage = isInPackage(id)
  const sourceType = sourceTypeOf(id)
  const isCommonJs = (isPackage && !nodeInterop) || COMMONJS_EXTENSIONS.includes(extensionOf(id))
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

const META = 'meta'

/** A name may be spelt with escapes. */
function withoutEscapes(code: string): string {
  return code.replace(
    /\\(?:u00|x)([2-7][\da-f])|\\u\{0*([2-7][\da-f])\}/gi,
    (_, short?: string, long?: string) => String.fromCharCode(parseInt(short ?? long!, 16)),
  )
}

/**
 * A value such as a commit's hash or the time changes with every build, and a server has other values than a
 * browser. That must not cost the modules that never read them. So each is part of a module's key only where the
 * last word of its name is in the code.
 */
function createVaryingKey({ define, hasNodeGlobals }: ScriptOptions): (code: string) => string {
  const varying = Object.entries({
    ...define,
    process: [define.process, hasNodeGlobals],
    global: [define.global, hasNodeGlobals],
  })
  const wordOf = (name: string): string =>
    name.startsWith('import.meta.') ? META : name.split(/[. ]/).at(-1)!
  const words = [...new Set(varying.map(([name]) => wordOf(name)))]
  const digests = words.map((word) =>
    quickHashOf(JSON.stringify(varying.filter(([name]) => wordOf(name) === word))).slice(0, 10),
  )
  const isOnlyImportMeta = varying.every(([name]) => wordOf(name) !== META || name.startsWith('import.meta'))
  const anyWord = new RegExp([...words, '\\u', '\\x'].map(escapeRegExp).join('|'))
  return (code) => {
    if (!anyWord.test(code)) return ''
    const text = withoutEscapes(code)
    // Many modules have a `meta` of their own. A comment may stand between `import` and its dot.
    const has = (word: string): boolean =>
      text.includes(word) && (word !== META || !isOnlyImportMeta || /\bimport\s*[./]/.test(text))
    return digests.filter((_, at) => has(words[at])).join('')
  }
}

export function createCompiler(pipeline: Pipeline): Compiler {
  const options = scriptOptionsOf(pipeline.config)
  const pool = createCompilePool(options)
  const { profile } = pipeline
  const keyFor = createVaryingKey(options)
  const common = commonPartOf(options)
  const opening = openCache(pipeline.config, 'modules', common)
  let store: Store | undefined
  /** A graph that lives compiles a module again whenever it may have changed. */
  const latest = isLongLived(pipeline.config)
    ? new Map<string, { key: string; result: ScriptResult }>()
    : undefined

  /** What the pool has been asked for, by key. Copies of a file, as in a package that is installed twice, compile once. */
  const asked = new Map<string, Promise<PooledResult>>()

  function compileAndStore(job: KeyedJob, modules: Store): Promise<PooledResult> {
    const compiling = pool.compile(job)
    const keep = (result: PooledResult): void => {
      if (result.summary && !result.isFromWorker)
        modules.set(job.key, (encoder) => encodeResult(encoder, result))
      if (latest) asked.delete(job.key)
    }
    asked.set(job.key, compiling)
    compiling.then(keep, () => asked.delete(job.key))
    return compiling
  }

  function compileSource(source: Source, modules: Store): MaybePromise<CompiledModule> {
    const nodeInterop = isFileId(source.id) && pipeline.resolver.followsNodeInterop(withoutQuery(source.id))
    const job = jobOf(pipeline, source, nodeInterop)
    const key = (job.key = keyOf(job) + keyFor(job.code))
    const last = latest?.get(source.id)
    if (last?.key === key) return moduleOf(source, key, nodeInterop, last.result)
    if (last) modules.forget(last.key)
    const shared = pipeline.group?.scripts.get(source.id)
    const known = shared?.key === common + key ? shared.result : undefined
    const twin = known ? undefined : asked.get(key)
    const cached = known || twin ? undefined : modules.get(key)
    if (twin) profile?.count('copies of a file')
    else profile?.count('modules', (known ?? cached) ? undefined : 'new code')
    const accept = (result: ScriptResult): CompiledModule => {
      profile?.markOwnWork()
      latest?.set(source.id, { key, result })
      pipeline.group?.scripts.set(source.id, { key: common + key, result })
      return moduleOf(source, key, nodeInterop, result)
    }
    const result = known ?? (cached && decodeResult(cached, job.code))
    if (result) return accept(result)
    // The linker tells statements apart by identity, so each module needs its own.
    return twin
      ? twin.then((first) => accept(copyResult(first, job.code)))
      : compileAndStore(job, modules).then(accept)
  }

  function compile(id: string): MaybePromise<CompiledModule> {
    if (!store) return opening.then((opened) => ((store = opened), compile(id)))
    const source = isHelperModule(id) ? loadHelper(id) : pipeline.load(id)
    return source instanceof Promise
      ? source.then((loaded) => compileSource(loaded, store!))
      : compileSource(source, store)
  }

  async function save(): Promise<void> {
    const [modules, caches] = await Promise.all([opening, pipeline.caches])
    // The workers start at once; this thread's share waits until it has nothing more pressing to do.
    await Promise.all([
      caches.save(pool.stampsOf),
      pool.save(modules.place),
      nextTurn().then(() => modules.save()),
    ])
  }

  async function forget(id: string): Promise<void> {
    const last = latest?.get(id)
    if (last) store!.forget(last.key)
    latest?.delete(id)
    ;(await pipeline.caches).results.forget(id)
  }

  return { compile, save, forget: (id) => void forget(id), stampsOf: pool.stampsOf, close: pool.close }
}

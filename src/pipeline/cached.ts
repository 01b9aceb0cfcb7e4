// Lets a step of a hook run only when its input has changed, whatever other plugins do before it.
//
// While the step runs, all that it asks of its context is written down: files, resolved imports, emitted assets.
// The next time, the same questions are put again. If every answer is the same, so is the result.
import type { Diagnostic } from '../base/diagnostics/diagnostic.ts'
import { absolutePath, relativePath } from '../base/files/paths.ts'
import { isAfter, statOf } from '../base/files/stamps.ts'
import { quickHashOf } from '../base/hash.ts'
import { type MaybePromise, andThen } from '../base/maybe-promise.ts'
import type { Caches } from '../cache/caches.ts'
import type { Fingerprint, StoredResult } from '../cache/results.ts'
import type { CodeInputs } from '../config/code-inputs.ts'
import type { ImportKind, Resolution } from '../resolve/resolution.ts'
import type { PluginContext, Position } from './plugin.ts'
import type { WatchedGlob } from './source.ts'

/** A step that calls one of these has a result that cannot be stored. */
const UNSTORABLE = [
  'load',
  'getModuleInfo',
  'getModuleIds',
  'getFileName',
  'setAssetSource',
  'getWatchFiles',
  'transformHtml',
  'uncacheable',
] as const

/** What `cached` needs to know of the call of a hook. */
interface Scope {
  caches: Caches
  id: string
  isBuiltin: boolean
  describeMap(): string
  /** Says that the step depends on an environment variable. */
  noteVariable?(name: string): void
}

export const SCOPE: unique symbol = Symbol('scope')
export type CachingContext = PluginContext & { [SCOPE]?: Scope }

export interface CacheRequest<Value> {
  /** Tells the steps of one module apart. The last result is kept for each. */
  name: string
  /** The module that it is kept with, if not the hook's own. */
  id?: string
  /** All that the step depends on, beside the config and what it asks of its context. */
  key: string[]
  isWorthStoring?(value: Value): boolean
  /** For a result that tells what else it depends on. Says what has changed, if anything has. */
  findChange?(value: Value): MaybePromise<string | undefined>
}

/** A call of the context, with its answer where it has one. */
type Call =
  | ['file', path: string, digest: string]
  | ['glob', glob: WatchedGlob, digest: string]
  | ['resolve', specifier: string, importer: string | null, kind: ImportKind, id: string | null]
  | ['input', id: string, digest: string]
  | ['map', digest: string]
  | ['tsconfig', file: string, options: string]
  | ['variable', name: string, digest: string]
  | ['emit', file: Parameters<PluginContext['emitFile']>[0]]
  | ['warn', problem: string | Diagnostic, position: Position | null]

interface Recording {
  calls: Call[]
  /** Why the result cannot be stored, if it cannot. */
  obstacle?: string
}

/** Runs `work`, or gives what it gave the last time. That has to be plain data, which nobody changes. */
export function cached<Value>(
  context: CachingContext,
  request: CacheRequest<Value>,
  work: (context: PluginContext) => MaybePromise<Value>,
): MaybePromise<Value> {
  const scope = context[SCOPE]
  if (!scope) return work(context)
  const { results } = scope.caches
  const { name, id = scope.id, isWorthStoring } = request
  const digest = results.digestOf(request.key)
  const last = results.get(id, name) as StoredResult<Value, Call> | undefined

  function run(reason: string): MaybePromise<Value> {
    const recording: Recording = { calls: [] }
    const startedAt = Date.now()
    return andThen(work(record(context, scope!, recording)), (value) =>
      andThen(settle(scope!, recording, startedAt), () => {
        const isStored = !recording.obstacle && (isWorthStoring?.(value) ?? true)
        if (isStored) results.set(id, name, { digest, calls: recording.calls, value })
        results.count(name, recording.obstacle ?? (isStored ? reason : 'it had nothing to say'))
        return value
      }),
    )
  }

  if (last?.digest !== digest) return run(last ? 'its input changed' : 'new')
  const finding = andThen(
    findChange(context, scope, last.calls, 0),
    (change) => change ?? request.findChange?.(last.value),
  )
  return andThen(finding, (change) => {
    if (change) return run(change)
    for (const call of last.calls) replay(context, call)
    results.count(name)
    return last.value
  })
}

function idOf(resolved: Resolution | null): string | null {
  return resolved && (resolved.external ? `\0external ${resolved.id}` : resolved.id)
}

/** A variable may be a secret, which the cache must not hold. */
function variableDigestOf(name: string): string {
  return quickHashOf(JSON.stringify([process.env[name]]))
}

/** A context that passes every call on, and writes it down. */
function record(context: PluginContext, scope: Scope, recording: Recording): CachingContext {
  const { calls } = recording
  const { results } = scope.caches
  const place = (path: string): string => absolutePath(context.config.projectDir, path)
  const files = new Set<string>()
  const noteMap = (): string => {
    const description = scope.describeMap()
    if (!calls.some(([kind]) => kind === 'map')) calls.push(['map', results.digestOf([description], true)])
    return description
  }
  /** For what depends on the rest of the build. */
  const unstorable =
    <Args extends unknown[], Result>(method: (...args: Args) => Result, name: string) =>
    (...args: Args): Result => {
      recording.obstacle ??=
        name === 'uncacheable' ? 'it runs code that may read anything' : `it calls ${name}`
      return method(...args)
    }

  return {
    ...context,
    ...Object.fromEntries(UNSTORABLE.map((name) => [name, unstorable(context[name] as () => unknown, name)])),
    [SCOPE]: {
      ...scope,
      describeMap: noteMap,
      noteVariable(name) {
        calls.push(['variable', name, variableDigestOf(name)])
        scope.noteVariable?.(name)
      },
    },
    addWatchFile(file) {
      const path = place(file)
      if (!scope.isBuiltin && statOf(path)?.isDirectory())
        calls.push(['glob', { base: path, patterns: ['**'], contents: true }, ''])
      else if (files.size < files.add(path).size) calls.push(['file', path, ''])
      context.addWatchFile(path)
    },
    addWatchGlob(glob) {
      calls.push(['glob', { ...glob, base: place(glob.base) }, ''])
      context.addWatchGlob(glob)
    },
    async resolve(specifier, importer, options) {
      if (options?.custom || options?.skipSelf === false)
        recording.obstacle ??= 'it resolves with options of its own'
      const resolved = await context.resolve(specifier, importer, options)
      calls.push([
        'resolve',
        specifier,
        importer ?? null,
        options?.kind ?? (options?.isEntry ? 'entry' : 'import'),
        idOf(resolved),
      ])
      return resolved
    },
    async withSyncResolve(work) {
      let asked: Call[] = []
      const result = await context.withSyncResolve((resolve) => {
        asked = []
        return work((...question) => {
          const id = resolve(...question)
          asked.push(['resolve', ...question, id ?? null])
          return id
        })
      })
      calls.push(...asked)
      return result
    },
    async loadInput(id) {
      const input = await context.loadInput(id)
      calls.push(['input', id, results.digestOf([JSON.stringify(input)], true)])
      return input
    },
    getCombinedSourcemap() {
      noteMap()
      return context.getCombinedSourcemap()
    },
    tsOptions(file) {
      const options = context.tsOptions(file)
      calls.push(['tsconfig', file, JSON.stringify(options)])
      return options
    },
    emitFile(file) {
      const isPlain =
        file.type !== 'asset' || typeof file.source === 'string' || (!file.source && file.originalFileName)
      if (isPlain) calls.push(['emit', { ...file }])
      else recording.obstacle ??= 'it emits bytes'
      return context.emitFile(file)
    },
    warn(problem, position) {
      if (typeof problem === 'string' || 'severity' in problem)
        calls.push(['warn', problem, position ?? null])
      else recording.obstacle ??= 'it warns with an object of its own'
      context.warn(problem, position)
    },
  }
}

/** Fills in the digests of the files that were read. One that changed meanwhile may have been read in either state. */
function settle({ caches: { results } }: Scope, recording: Recording, startedAt: number): MaybePromise<void> {
  if (recording.obstacle) return
  const globs: Promise<void>[] = []
  for (const call of recording.calls) {
    const fill = ({ digest, changedAt }: Fingerprint): void => {
      call[2] = digest
      if (isAfter(changedAt, startedAt)) recording.obstacle = 'a file changed while it ran'
    }
    if (call[0] === 'file') fill(results.ofFile(call[1]))
    else if (call[0] === 'glob') globs.push(results.ofGlob(call[1]).then(fill))
  }
  return globs.length > 0 ? Promise.all(globs).then(() => {}) : undefined
}

/** Puts the questions again, and tells the first answer that differs. */
function findChange(
  context: PluginContext,
  scope: Scope,
  calls: Call[],
  from: number,
): MaybePromise<string | undefined> {
  for (let at = from; at < calls.length; at++) {
    const change = check(context, scope, calls[at])
    if (change instanceof Promise)
      return change.then((found) => found ?? findChange(context, scope, calls, at + 1))
    if (change) return change
  }
  return undefined
}

function check(context: PluginContext, scope: Scope, call: Call): MaybePromise<string | undefined> {
  const { results } = scope.caches
  const unless = (isSame: boolean, change: string): string | undefined => (isSame ? undefined : change)
  switch (call[0]) {
    case 'file':
      return results.ofFile(call[1]).digest === call[2]
        ? undefined
        : `${relativePath(context.config.projectDir, call[1])} changed`
    case 'glob':
      return results
        .ofGlob(call[1])
        .then(({ digest }) => unless(digest === call[2], 'the matches of a glob changed'))
    case 'resolve':
      return context
        .resolve(call[1], call[2] ?? undefined, { kind: call[3] })
        .then((resolved) => unless(idOf(resolved) === call[4], `"${call[1]}" leads elsewhere`))
    case 'input':
      return context
        .loadInput(call[1])
        .then((input) =>
          unless(results.digestOf([JSON.stringify(input)], true) === call[2], 'its input changed'),
        )
    case 'map':
      return unless(results.digestOf([scope.describeMap()], true) === call[1], 'the map of its input changed')
    case 'variable':
      scope.noteVariable?.(call[1])
      return unless(variableDigestOf(call[1]) === call[2], `the variable ${call[1]} changed`)
    case 'tsconfig':
      return unless(JSON.stringify(context.tsOptions(call[1])) === call[2], 'a tsconfig changed')
    default:
      return undefined
  }
}

/** Makes the calls that `check` did not, and that leave something behind. */
function replay(context: PluginContext, call: Call): void {
  if (call[0] === 'file') context.addWatchFile(call[1])
  else if (call[0] === 'glob') context.addWatchGlob(call[1])
  else if (call[0] === 'emit') context.emitFile(call[1])
  else if (call[0] === 'warn') context.warn(call[1], call[2] ?? undefined)
}

/** What `make` gives for a file, which is not read again while it is unchanged. */
export function cachedByFile(
  context: CachingContext,
  name: string,
  file: string,
  make: (file: string) => string,
): string {
  return context[SCOPE]?.caches.files.derive(name, file, make) ?? make(file)
}

/** Makes a step depend on other people's code that it runs: on its files and variables, or else on anything. */
export function dependOnCode(context: CachingContext, inputs: CodeInputs | undefined): void {
  if (!inputs) return context.uncacheable()
  inputs.files.forEach(context.addWatchFile)
  for (const name of inputs.variables) context[SCOPE]?.noteVariable?.(name)
}

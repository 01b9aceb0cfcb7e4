// Checks what hooks return, and applies that of `load` and `transform` to the module.
import { isObject } from '../base/files/json.ts'
import { isModuleText } from '../syntax/module-text.ts'
import { emptyMap, guessMap, loadedMap, transformedMap } from './hook-maps.ts'
import type { PluginHook } from './hooks.ts'
import { isLoader, isScriptLoader } from './loaders.ts'
import type { CodeResult, Loader } from './plugin.ts'
import { addMeta, type Draft, type PipelineState } from './state.ts'

const FACTS = new Set(['code', 'meta', 'moduleSideEffects', 'loader', 'moduleType', 'refresh'])

export function wrongShape(result: unknown, expected: string): never {
  throw new Error(`It returned ${describeValue(result)} where Volt expects ${expected}, or nothing`)
}

/** Checks what `load`, `transform` or `renderChunk` returned. A result may have only facts, and no code. */
export function toCodeResult(result: unknown): Partial<CodeResult> | undefined {
  if (result === null || result === undefined || result === false) return undefined
  if (typeof result === 'string') return { code: result }
  if (typeof result === 'object' && !Array.isArray(result)) {
    const { code } = result as Partial<CodeResult>
    const hasOnlyFacts = Object.keys(result).every((key) => FACTS.has(key))
    if (typeof code === 'string' || ((code ?? undefined) === undefined && hasOnlyFacts)) return result
  }
  return wrongShape(result, 'a string, { code, map }')
}

/** Rollup's `'no-treeshake'` counts as true. */
export function sideEffectsOf({
  moduleSideEffects,
}: Pick<CodeResult, 'moduleSideEffects'>): boolean | undefined {
  return moduleSideEffects === undefined || moduleSideEffects === null ? undefined : !!moduleSideEffects
}

function describeValue(value: unknown): string {
  if (Array.isArray(value)) return 'an array'
  if (value instanceof Uint8Array) return 'bytes'
  if (typeof value !== 'object' || value === null) return `a ${typeof value}`
  const fields = Object.entries(value).map(
    ([key, field]) => `${key}: ${field === null ? null : typeof field}`,
  )
  return `{ ${fields.slice(0, 5).join(', ')} }`
}

const ROLLDOWN_TYPES: Record<string, Loader> = { asset: 'file' }

/** Says whether the hook loaded the module. */
export function acceptLoaded(
  state: PipelineState,
  hook: PluginHook,
  draft: Draft,
  returned: unknown,
): boolean {
  const result = toCodeResult(returned)
  if (typeof result?.code !== 'string') return false
  const { source, loader } = draft
  source.original = source.code = result.code
  if (!hook.builtin && !hook.plugin.cacheable) source.isGenerated = true
  if (result.isCompiled) draft.compiledBy = hook.plugin
  if (result.map) draft.maps.push(loadedMap(result.map, draft.file, result.code))
  // Text keeps the language of its name. What stands for a binary file is a script.
  if (!isScriptLoader(loader) && loader !== 'text' && !isStillData(loader, result.code)) draft.loader = 'js'
  acceptFacts(state, draft, result)
  return true
}

export function acceptTransformed(
  state: PipelineState,
  hook: PluginHook,
  draft: Draft,
  returned: unknown,
): void {
  const result = toCodeResult(returned)
  if (!result) return
  const { source, file, loader } = draft
  const { code, map } = result
  if (typeof code === 'string' && code !== source.code) {
    const isGuessed = map === undefined && !hook.builtin && !result.style
    const added = map
      ? transformedMap(map, file, source.code)
      : isGuessed && guessMap(file, source.code, code)
    if (added) draft.maps.push(added)
    // A text that was a script before the hook, such as an example that a page shows, is still that text.
    const isStillText = loader === 'text' && isModuleText(source.code)
    const isDeclared = result.style || result.loader || result.moduleType
    if (!isDeclared && !isScriptLoader(loader) && !isStillText && !isStillData(loader, code))
      draft.loader = 'js'
    source.code = code
  }
  acceptFacts(state, draft, result)
}

function isStillData(loader: Loader | undefined, code: string): boolean {
  return (loader === 'json' || loader === 'css' || loader === 'text') && !isModuleText(code)
}

function acceptFacts(state: PipelineState, draft: Draft, result: Partial<CodeResult>): void {
  const { source } = draft
  if (result.style) {
    source.style = result.style
    draft.maps = [emptyMap(draft.file, source.original)]
    draft.loader = 'js'
  }
  const loader = result.loader ?? ROLLDOWN_TYPES[result.moduleType!] ?? result.moduleType
  if (isLoader(loader)) draft.loader = loader
  else if (loader) throw new Error(`It returned the loader "${loader}", which Volt does not have`)
  if (result.refresh) source.refresh = true
  source.sideEffects = sideEffectsOf(result) ?? source.sideEffects
  if (result.meta) {
    addMeta(state, source.id, result.meta)
    // The cache does not hold `meta`, which need not be plain data.
    source.cacheable = false
  }
}

/** Checks what a hook has left in the collection that it may change, while it can still be named as the cause. */
export function checkChanges(name: string, args: unknown[]): void {
  const refuse = (value: unknown, place: string, expected: string): never => {
    throw new Error(`It put ${describeValue(value)} into ${place}, where Volt expects ${expected}`)
  }
  if (name === 'renderStyles') {
    for (const style of (args[0] as Map<string, unknown>).values())
      if (!isObject(style) || typeof style.code !== 'string') refuse(style, 'the styles', '{ code }')
  } else if (name === 'generateBundle') {
    for (const [fileName, output] of Object.entries(args[1] as object))
      if (!isObject(output))
        refuse(output, `bundle["${fileName}"]`, 'a chunk or an asset. To add a file, call this.emitFile')
  }
}

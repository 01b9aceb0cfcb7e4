// Checks what `load` and `transform` hooks return, and applies it to the module.
import { sideEffectsOf, toCodeResult } from './hook-results.ts'
import { emptyMap, guessMap, loadedMap, transformedMap } from './hook-maps.ts'
import { isLoader, isScriptLoader } from './loaders.ts'
import { isModuleText } from './module-text.ts'
import type { CodeResult, Loader } from './plugin.ts'
import { addMeta, type Draft, type Runner } from './runner.ts'
import type { Step } from './steps.ts'

const ROLLDOWN_TYPES: Record<string, Loader> = { asset: 'file' }

/** Says whether the hook loaded the module. */
export function acceptLoaded(runner: Runner, step: Step, draft: Draft, returned: unknown): boolean {
  const result = toCodeResult(returned)
  if (typeof result?.code !== 'string') return false
  const { source, loader } = draft
  source.original = source.code = result.code
  if (!step.builtin && !step.plugin.cacheable) source.isGenerated = true
  if (result.map) draft.maps.push(loadedMap(result.map, draft.file, result.code))
  // Text keeps the language of its name. What stands for a binary file is a script.
  if (!isScriptLoader(loader) && loader !== 'text' && !isStillData(loader, result.code)) draft.loader = 'js'
  acceptFacts(runner, draft, result)
  return true
}

export function acceptTransformed(runner: Runner, step: Step, draft: Draft, returned: unknown): void {
  const result = toCodeResult(returned)
  if (!result) return
  const { source, file, loader } = draft
  const { code, map } = result
  if (typeof code === 'string' && code !== source.code) {
    const isGuessed = map === undefined && !step.builtin && !result.style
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
  acceptFacts(runner, draft, result)
}

function isStillData(loader: Loader | undefined, code: string): boolean {
  return (loader === 'json' || loader === 'css' || loader === 'text') && !isModuleText(code)
}

function acceptFacts(runner: Runner, draft: Draft, result: Partial<CodeResult>): void {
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
    addMeta(runner, source.id, result.meta)
    // The cache does not hold `meta`, which need not be plain data.
    source.cacheable = false
  }
}

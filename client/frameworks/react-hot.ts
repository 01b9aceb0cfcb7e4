// Fast Refresh. The renderer's own module imports this one, so React finds the hook in place.
import {
  injectIntoGlobalHook,
  isLikelyComponentType,
  performReactRefresh,
  register,
} from 'volt:client/react-refresh-runtime'

export { createSignatureFunctionForTransform, register } from 'volt:client/react-refresh-runtime'

type Exports = Record<string, unknown>

let hasRenderer = false
let pendingRefresh: number | undefined

injectIntoGlobalHook(globalThis)

export function noteRenderer(): void {
  hasRenderer = true
}

/** Makes a module that exports components take its own updates. Any other leaves them to its importers. */
export function acceptComponents(hot: FrameworkHot, id: string, exports: Exports): void {
  const components = Object.keys(exports).filter((name) => isComponent(exports, name))
  if (components.length === 0) return
  // The compiler finds no classes, and no components that a call returns.
  for (const name of components) register(exports[name], `${id} export ${name}`)
  hot.accept((next) => {
    if (!next) return
    const obstacle = findObstacle(exports, next)
    if (obstacle) hot.invalidate(obstacle)
    clearTimeout(pendingRefresh)
    pendingRefresh = setTimeout(performReactRefresh)
  })
}

function isComponent(exports: Exports, name: string): boolean {
  try {
    return isLikelyComponentType(exports[name])
  } catch {
    // In an import cycle, a re-export may not have its value yet.
    return false
  }
}

/** Why swapping components is not enough to bring the page up to date. */
function findObstacle(previous: Exports, next: Exports): string | undefined {
  if (!hasRenderer) return "React's development build is not in use"
  for (const name of Object.keys({ ...previous, ...next })) {
    if (!(name in next)) return `the export "${name}" is gone`
    if (!(name in previous)) return `the export "${name}" is new`
    const isSwapped = isComponent(previous, name) && isComponent(next, name)
    if (!isSwapped && !Object.is(previous[name], next[name])) return `the export "${name}" is not a component`
  }
  return undefined
}

/** The part of `import.meta.hot` that the frameworks use. */
interface FrameworkHot {
  data: Record<string, unknown>
  accept(onUpdate: (next: Record<string, unknown> | undefined) => void): void
  dispose(onDispose: () => void): void
  invalidate(reason: string): void
}

/** The `react-refresh/runtime` package. */
declare module 'volt:client/react-refresh-runtime' {
  export function injectIntoGlobalHook(global: object): void
  export function register(type: unknown, id: string): void
  export function createSignatureFunctionForTransform(): unknown
  export function isLikelyComponentType(type: unknown): boolean
  export function performReactRefresh(): void
}

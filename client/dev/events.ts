// The events of `import.meta.hot.on`.

export type Listener = (data: unknown) => unknown

const listeners = new Map<string, Listener[]>()

export function addListener(event: string, listener: Listener): void {
  listeners.set(event, [...(listeners.get(event) ?? []), listener])
}

export function removeListener(event: string, listener: Listener): void {
  const remaining = [...(listeners.get(event) ?? [])]
  if (remaining.includes(listener)) remaining.splice(remaining.indexOf(listener), 1)
  listeners.set(event, remaining)
}

/** Runs a callback of the user's. What it throws is reported, and stops nothing else. */
export async function guarded(callback: () => unknown): Promise<void> {
  try {
    await callback()
  } catch (error) {
    reportError(error)
  }
}

export async function emit(event: string, data?: unknown): Promise<void> {
  await Promise.all((listeners.get(event) ?? []).map((listener) => guarded(() => listener(data))))
}

/** Volt's own events go out under Vite's names too. */
export async function announce(name: string, data?: unknown): Promise<void> {
  await Promise.all([emit(`volt:${name}`, data), emit(`vite:${name}`, data)])
}

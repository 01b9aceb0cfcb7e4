import type { PluginHook } from './hooks.ts'

export interface Timing {
  plugin: string
  hook: string
  calls: number
  /** For how long at least one call was running, so that calls which overlap count once. */
  milliseconds: number
}

/** Notes the start of a call, and gives the function that notes its end. */
export type Stopwatch = (hook: PluginHook) => () => void

export function createStopwatch(timings: Timing[]): Stopwatch {
  const clocks = new Map<PluginHook, { timing: Timing; running: number; since: number }>()
  return (hook) => {
    if (!clocks.has(hook)) {
      const timing = { plugin: hook.plugin.name, hook: hook.name, calls: 0, milliseconds: 0 }
      timings.push(timing)
      clocks.set(hook, { timing, running: 0, since: 0 })
    }
    const clock = clocks.get(hook)!
    clock.timing.calls++
    if (clock.running++ === 0) clock.since = performance.now()
    return () => {
      if (--clock.running === 0) clock.timing.milliseconds += performance.now() - clock.since
    }
  }
}

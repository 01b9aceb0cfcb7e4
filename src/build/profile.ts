import { type Profile, REUSED } from '../base/profile.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'

/** Says that a stage of the build begins. A count is of the modules found so far. */
export type Progress = (stage: string, modules?: number) => void

const row = (label: string, milliseconds: number): string =>
  `${milliseconds.toFixed(1).padStart(9)} ms  ${label}`

/** With VOLT_PROFILE set, times the stages that `progress` is told of. `report` ends the last one, and prints. */
export function profileStages(
  { profile }: Pipeline,
  onProgress?: Progress,
): { progress: Progress; report(): void } {
  if (!profile) return { progress: onProgress ?? (() => {}), report() {} }
  // The first build of a process also answers for loading Volt and the config.
  const starts: [stage: string, at: number][] = [['Starting', hasStarted ? performance.now() : 0]]
  const cpuBefore = hasStarted ? cpuTimes() : { all: 0, main: 0 }
  hasStarted = true
  return {
    progress(stage, modules) {
      if (starts.at(-1)![0] !== stage) starts.push([stage, performance.now()])
      onProgress?.(stage, modules)
    },
    report() {
      const end = performance.now()
      const cpu = cpuTimes()
      const sections = {
        Stages: starts.map(([stage, at], index) => row(stage, (starts[index + 1]?.[1] ?? end) - at)),
        Plugins: pluginRows(profile, end - starts[0][1]),
        Processor: [
          row('all threads', cpu.all - cpuBefore.all),
          ...(cpu.main > 0 ? [row('the main thread', cpu.main - cpuBefore.main)] : []),
        ],
        Cache: [...profile.reuse].map(([what, outcomes]) => `  ${what}: ${describeOutcomes(outcomes)}`),
      }
      for (const [title, rows] of Object.entries(sections))
        if (rows.length > 0) process.stderr.write(`${title}\n${rows.join('\n')}\n`)
      profile.reuse.clear()
      for (const timing of profile.timings.values()) timing.calls = timing.milliseconds = 0
    },
  }
}

let hasStarted = false

function pluginRows({ timings }: Profile, total: number): string[] {
  const hooks = [...timings.values()]
    .filter(({ calls }) => calls > 0)
    .sort((a, b) => b.milliseconds - a.milliseconds)
  return [
    ...hooks.map(({ plugin, hook, calls, milliseconds }) =>
      row(`${plugin} ${hook} (${calls} call${calls === 1 ? '' : 's'})`, milliseconds),
    ),
    row(
      'outside any hook',
      hooks.reduce((rest, { milliseconds }) => rest - milliseconds, total),
    ),
  ]
}

function describeOutcomes(outcomes: Map<string, number>): string {
  const misses = [...outcomes].filter(([reason]) => reason !== REUSED)
  return [
    `${outcomes.get(REUSED) ?? 0} reused`,
    ...misses.map(([reason, count]) => `${count} not (${reason})`),
  ].join(', ')
}

/** In milliseconds. Node tells that of one thread only from version 23.9. */
function cpuTimes(): { all: number; main: number } {
  const ofThread = (process as { threadCpuUsage?(): NodeJS.CpuUsage }).threadCpuUsage?.()
  const sum = (usage?: NodeJS.CpuUsage): number => (usage ? (usage.user + usage.system) / 1000 : 0)
  return { all: sum(process.cpuUsage()), main: sum(ofThread) }
}

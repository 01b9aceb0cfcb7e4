import type { Pipeline } from '../pipeline/pipeline.ts'

/** Says that a stage of the build begins. A count is of the modules found so far. */
export type Progress = (stage: string, modules?: number) => void

/** With VOLT_PROFILE set, times the stages that `progress` is told of. `report` ends the last one. */
export function profileStages(
  pipeline: Pipeline,
  onProgress?: Progress,
): { progress: Progress; report(): void } {
  if (!process.env.VOLT_PROFILE) return { progress: onProgress ?? (() => {}), report() {} }
  const starts: [stage: string, at: number][] = [['Starting', 0]]
  return {
    progress(stage, modules) {
      if (starts.at(-1)![0] !== stage) starts.push([stage, performance.now()])
      onProgress?.(stage, modules)
    },
    report() {
      const row = (label: string, milliseconds: number): string =>
        `${milliseconds.toFixed(1).padStart(9)} ms  ${label}\n`
      const stages = starts.map(([stage, at], index) =>
        row(stage, (starts[index + 1]?.[1] ?? performance.now()) - at),
      )
      const hooks = pipeline.timings
        .toSorted((a, b) => b.milliseconds - a.milliseconds)
        .map(({ plugin, hook, calls, milliseconds }) =>
          row(`${plugin} ${hook} (${calls} call${calls === 1 ? '' : 's'})`, milliseconds),
        )
      process.stderr.write(
        `Stages\n${stages.join('')}${hooks.length > 0 ? `Plugins\n${hooks.join('')}` : ''}`,
      )
    },
  }
}

import type * as Svelte from 'svelte/compiler'
import type { Diagnostic, PluginContext, SourceLocation, SourceMap } from '../../src/index.ts'
import { composeMaps, locateOffset, messageOf, originalPlace, VoltError } from '../kit.ts'
import type { SvelteConfig } from './config-file.ts'

/** A file on its way to the compiler, within one call of a hook. */
export interface SvelteJob {
  context: PluginContext
  svelte: typeof Svelte
  options: SvelteConfig
  file: string
  /** What the compiler calls it, and makes its class names from. It is the same in any checkout. */
  name: string
  code: string
  /** From the hook's input to `code`, in the order applied. */
  maps: SourceMap[]
  /** From the hook's input back to the user's file. */
  inputMap(): SourceMap | undefined
}

export function compileModeOf({ context }: SvelteJob): 'client' | 'server' {
  return context.config.platform.isServer ? 'server' : 'client'
}

export function advance(job: SvelteJob, { code, map }: { code: string; map?: SourceMap }): void {
  if (code === job.code) return
  if (map) job.maps.push({ ...map, sources: [job.file], sourcesContent: [job.code] })
  job.code = code
}

/** The place in the user's file of a range of the job's present code. */
export function placeOf(job: SvelteJob, start: number, end?: number): SourceLocation | undefined {
  const input = job.inputMap()
  const maps = input ? [input, ...job.maps] : job.maps
  const place = locateOffset(job.file, job.code, start, end)
  return originalPlace(place, maps.length > 0 ? composeMaps(maps) : undefined)
}

/** Calls the compiler, and turns its errors into Volt's. */
export function attempt<Result>(job: SvelteJob, compile: () => Result): Result {
  try {
    return compile()
  } catch (error) {
    const failure = new VoltError([diagnose(job, 'error', error as Svelte.Warning)])
    failure.cause = error
    throw failure
  }
}

export function reportWarnings(job: SvelteJob, warnings: Svelte.Warning[]): void {
  const report = (warning: Svelte.Warning): void => job.context.warn(diagnose(job, 'warning', warning))
  for (const warning of warnings) {
    if (job.options.onwarn) job.options.onwarn(warning, report)
    else report(warning)
  }
}

/** Svelte 3 and 4 give no `position`. */
export function rangeOf({ position, start, end }: Svelte.Warning): [start: number, end?: number] | undefined {
  return position ?? (start && [start.character, end?.character])
}

function diagnose(job: SvelteJob, severity: Diagnostic['severity'], problem: Svelte.Warning): Diagnostic {
  // The last line of a message is the address of its page in Svelte's manual.
  const [message, ...notes] = (problem.message ?? messageOf(problem)).split('\n')
  const range = rangeOf(problem)
  const location = range && placeOf(job, ...range)
  return {
    severity,
    code: `svelte-${severity}`,
    message,
    notes,
    ...(location ? { location } : { file: job.file }),
  }
}

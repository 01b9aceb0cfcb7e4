import type * as Svelte from 'svelte/compiler'
import type { Diagnostic, PluginContext, SourceLocation, SourceMap } from '../../src/index.ts'
import { composeMaps, locateOffset, messageOf, originalPlace, VoltError } from '../kit.ts'

/** A file on its way through the compiler. */
export interface SvelteJob {
  context: PluginContext
  svelte: typeof Svelte
  file: string
  code: string
  /** From the hook's input to `code`, in the order applied. */
  maps: SourceMap[]
}

export function advance(job: SvelteJob, { code, map }: { code: string; map?: SourceMap }): void {
  if (code === job.code) return
  if (map) job.maps.push({ ...map, sources: [job.file], sourcesContent: [job.code] })
  job.code = code
}

/** The place in the hook's input of a range of the job's present code. */
export function placeOf(
  { file, code, maps }: SvelteJob,
  start: number,
  end?: number,
): SourceLocation | undefined {
  return originalPlace(locateOffset(file, code, start, end), maps.length > 0 ? composeMaps(maps) : undefined)
}

/** Calls the compiler, and turns its errors into Volt's. */
export function attempt<Result>(job: SvelteJob, compile: () => Result): Result {
  try {
    return compile()
  } catch (error) {
    const problem = error as Svelte.Warning
    const failure = new VoltError([diagnose('error', problem, job.file, locationOf(job, problem))])
    failure.cause = error
    throw failure
  }
}

/** Svelte 3 and 4 give no `position`. */
export function rangeOf({ position, start, end }: Svelte.Warning): [start: number, end?: number] | undefined {
  return position ?? (start && [start.character, end?.character])
}

export function locationOf(job: SvelteJob, problem: Svelte.Warning): SourceLocation | undefined {
  const range = rangeOf(problem)
  return range && placeOf(job, ...range)
}

export function diagnose(
  severity: Diagnostic['severity'],
  problem: Svelte.Warning,
  file: string,
  location: SourceLocation | undefined,
): Diagnostic {
  // The last line of a message is the address of its page in Svelte's manual.
  const [message, ...notes] = (problem.message ?? messageOf(problem)).split('\n')
  return { severity, code: `svelte-${severity}`, message, notes, ...(location ? { location } : { file }) }
}

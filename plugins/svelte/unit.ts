import type * as Svelte from 'svelte/compiler'
import {
  type Diagnostic,
  messageOf,
  type SourceLocation,
  VoltError,
} from '../../src/diagnostics/diagnostic.ts'
import { locateOffset } from '../../src/diagnostics/location.ts'
import type { PluginContext } from '../../src/pipeline/plugin.ts'
import { composeMaps } from '../../src/sourcemap/compose.ts'
import type { SourceMap } from '../../src/sourcemap/source-map.ts'
import { originalPlace } from '../../src/pipeline/original-place.ts'
import type { SvelteConfig } from './config-file.ts'

/** A file on its way to the compiler, within one call of a hook. */
export interface Unit {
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

export function advance(unit: Unit, { code, map }: { code: string; map?: SourceMap }): void {
  if (code === unit.code) return
  if (map) unit.maps.push({ ...map, sources: [unit.file], sourcesContent: [unit.code] })
  unit.code = code
}

/** The place in the user's file of a range of the unit's present code. */
export function placeOf(unit: Unit, start: number, end?: number): SourceLocation | undefined {
  const input = unit.inputMap()
  const maps = input ? [input, ...unit.maps] : unit.maps
  const place = locateOffset(unit.file, unit.code, start, end)
  return originalPlace(place, maps.length > 0 ? composeMaps(maps) : undefined)
}

/** Calls the compiler, and turns its errors into Volt's. */
export function attempt<Result>(unit: Unit, compile: () => Result): Result {
  try {
    return compile()
  } catch (error) {
    const failure = new VoltError([diagnose(unit, 'error', error as Svelte.Warning)])
    failure.cause = error
    throw failure
  }
}

export function reportWarnings(unit: Unit, warnings: Svelte.Warning[]): void {
  const report = (warning: Svelte.Warning): void => unit.context.warn(diagnose(unit, 'warning', warning))
  for (const warning of warnings) {
    if (unit.options.onwarn) unit.options.onwarn(warning, report)
    else report(warning)
  }
}

/** Svelte 3 and 4 give no `position`. */
export function rangeOf({ position, start, end }: Svelte.Warning): [start: number, end?: number] | undefined {
  return position ?? (start && [start.character, end?.character])
}

function diagnose(unit: Unit, severity: Diagnostic['severity'], problem: Svelte.Warning): Diagnostic {
  // The last line of a message is the address of its page in Svelte's manual.
  const [message, ...notes] = (problem.message ?? messageOf(problem)).split('\n')
  const range = rangeOf(problem)
  const location = range && placeOf(unit, ...range)
  return {
    severity,
    code: `svelte-${severity}`,
    message,
    notes,
    ...(location ? { location } : { file: unit.file }),
  }
}

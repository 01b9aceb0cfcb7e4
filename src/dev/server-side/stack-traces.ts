// Makes the stack traces of modules that run in this process lead to their sources. The engine knows each version of
// a module under a name of its own, such as `/app/main.ts?volt=3`, which is mapped when a trace is put into words.
import { withoutQuery } from '../../base/files/paths.ts'
import { originalPosition } from '../../base/sourcemap/compose.ts'
import type { SourceMap } from '../../base/sourcemap/source-map.ts'
import type { Snapshot } from '../dev-module.ts'
import { moduleMap } from '../packs/source-maps.ts'

interface Script {
  path: string
  snapshot: Snapshot
  map?: SourceMap
}

const MARK = /\?volt=(\d+):(\d+):(\d+)/
const OWN_FRAME =
  /\bvolt:server-runtime\b|^\s*at (?:\S*Generator\S*|next|generatorResume) \((?:<anonymous>|native[\d:]*|unknown)\)/

export const RUNTIME_NAME = 'volt:server-runtime'

const scripts = new Map<number, Script>()
let count = 0

function mapFrame(frame: string): string {
  const [mark, number, line, column] = MARK.exec(frame) ?? []
  const script = scripts.get(Number(number))
  if (!script) return frame
  // The first line is that of the wrapper.
  const found = originalPosition(
    (script.map ??= moduleMap(script.snapshot)),
    Number(line) - 2,
    Number(column) - 1,
  )
  return frame.replace(script.path + mark, () =>
    found ? `${withoutQuery(found.source)}:${found.line + 1}:${found.column + 1}` : script.path,
  )
}

export function mapStack(stack: string): string {
  if (!MARK.test(stack)) return stack
  return stack
    .split('\n')
    .filter((line) => !OWN_FRAME.test(line))
    .map(mapFrame)
    .join('\n')
}

function mapAllStacks(): void {
  const previous = Error.prepareStackTrace
  Error.prepareStackTrace = (error, frames) => {
    const stack: unknown =
      previous?.(error, frames) ?? [Error.prototype.toString.call(error), ...frames].join('\n    at ')
    return typeof stack === 'string' ? mapStack(stack) : stack
  }
}

/** Gives the name to run a factory under, and the function that forgets it again. */
export function nameScript(snapshot: Snapshot): { filename: string; forget(): void } {
  if (count === 0) mapAllStacks()
  const number = ++count
  const path = withoutQuery(snapshot.compiled.id).replaceAll('\0', '')
  scripts.set(number, { path, snapshot })
  return { filename: `${path}?volt=${number}`, forget: () => void scripts.delete(number) }
}

import { statSync } from 'node:fs'
import type { CodeInputs } from '../config/code-inputs.ts'
import { dependOnCode } from '../pipeline/cached.ts'
import type { StyleJob } from './job.ts'

export interface Loaded<Value> {
  value: Value
  /** The files that were run or read to make it. */
  dependencies: string[]
  /** All that it can read when it is called. Unset where that may be anything. */
  inputs?: CodeInputs
}

/** Gives the same object for as long as its files are unchanged, and makes the job depend on them. */
export type CodeLoader<Value> = (
  job: StyleJob,
  file: string,
  load: () => Promise<Loaded<Value>>,
) => Promise<Value>

function stampOf(files: string[]): string {
  const stats = files.map((file) => statSync(file, { throwIfNoEntry: false }))
  return stats.map((each) => each && `${each.size} ${each.mtimeMs} ${each.ctimeMs} ${each.ino}`).join()
}

/** For the user's code that many stylesheets share: PostCSS configs, and Tailwind's plugins and configs. */
export function createCodeLoader<Value>(): CodeLoader<Value> {
  const known = new Map<string, Promise<Loaded<Value> & { stamp: string }>>()
  return async ({ context }, file, load) => {
    context.addWatchFile(file)
    const stamped = async (): Promise<Loaded<Value> & { stamp: string }> => {
      const loaded = await load()
      return { ...loaded, stamp: stampOf(loaded.dependencies) }
    }
    const current =
      known
        .get(file)
        ?.then((last) => (last.stamp === stampOf(last.dependencies) ? last : stamped()), stamped) ?? stamped()
    known.set(file, current)
    const { value, dependencies, inputs } = await current
    dependOnCode(context, inputs)
    for (const dependency of dependencies) context.addWatchFile(dependency)
    return value
  }
}

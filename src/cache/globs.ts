import { isInside } from '../base/files/paths.ts'
import type { Config } from '../config/config.ts'
import type { WatchedGlob } from '../pipeline/source.ts'

/** The files that a glob matches now, sorted, without Volt's own output. */
export async function expandGlob(
  { outdir, cacheDir }: Config,
  { base, patterns }: WatchedGlob,
): Promise<string[]> {
  const { globSync } = await import('tinyglobby')
  const files = globSync(patterns, { cwd: base, absolute: true, dot: true, expandDirectories: false })
  return files
    .filter((file) => !isInside(cacheDir, file) && !(isInside(outdir, file) && !isInside(outdir, base)))
    .sort()
}

// Which files the linter, the formatter and the type check are for.
import { convertPathToPattern, globSync } from 'tinyglobby'
import { absolutePath, isInside, relativePath } from '../base/files/paths.ts'
import { findConfigFile } from '../config/config-file.ts'
import { detectBackend } from '../init/backends.ts'
import { findPackageDir } from '../install/package-project.ts'
import { loadProjects } from '../project/load-project.ts'

export interface Scope {
  dir: string
  /** Globs from `dir`. The tools leave out what git ignores by themselves. */
  leftOut: string[]
  /** More of them, for the formatter alone. */
  unformatted: string[]
}

const VENDORED = ['**/node_modules/**', '**/vendor/**', '**/*.min.js', '**/*.min.css']

/** A backend's templates look like HTML and are not, and its other files are for its own tools to format. */
const BACKEND_FILES = ['**/*.{html,htm,md,mdx,yml,yaml,toml,json}']

export async function findScope(cwd: string): Promise<Scope> {
  const dir = absolutePath(findConfigFile(cwd) ? cwd : findPackageDir(cwd))
  const configs = (await loadProjects({ command: 'build', cwd: dir, cache: false })).map(
    ({ config }) => config,
  )
  const folders = configs
    .flatMap((config) => [config.outdir, config.cacheDir, config.publicDir, ...config.resolveDirs])
    .filter(
      (folder): folder is string =>
        folder !== undefined && folder !== dir && isInside(dir, folder) && !isInside(folder, configs[0].root),
    )
  const hasBackend = detectBackend(dir) !== 'none'
  return {
    dir,
    leftOut: [
      ...VENDORED,
      ...folders.map((folder) => `${convertPathToPattern(relativePath(dir, folder))}/**`),
    ],
    unformatted: hasBackend ? BACKEND_FILES : [],
  }
}

export function hasFiles({ dir, leftOut }: Scope, pattern: string): boolean {
  return globSync(pattern, { cwd: dir, ignore: [...leftOut, '**/*.d.ts'] }).length > 0
}

// The environment that configs and plugins expect. Under a package manager's `run` most of it is
// there already, but the executable is started directly.
import { delimiter, dirname, join, resolve } from 'node:path'
import { isObject } from '../base/files/json.ts'
import { readTextIfPresent } from '../base/files/text.ts'
import { envFiles, provideNodeEnv, readEnv, withoutProvidedNodeEnv } from '../config/env.ts'
import { defaultMode } from '../config/resolve-config.ts'
import { binFoldersOf, pathFolders } from '../process/search-path.ts'
import { nodeFolders, ownNode } from '../process/shims.ts'
import type { ProjectOptions } from '../project/load-project.ts'

/** To be called before the config is read. */
export function prepareEnvironment({ command, cwd, configFile, overrides }: ProjectOptions): void {
  const homes = [configFile && dirname(resolve(cwd, configFile)), overrides?.root, cwd, process.cwd()]
  addToPath(homes.flatMap((home) => (home ? binFoldersOf(resolve(home)) : [])))
  provideNode()
  describePackage(join(process.cwd(), 'package.json'))
  const mode = overrides?.mode ?? defaultMode(command)
  const { NODE_ENV } = withoutProvidedNodeEnv(() => readEnv(envFiles(mode, cwd)))
  provideNodeEnv(command === 'build' && mode !== 'development' && NODE_ENV !== 'development')
}

/** Plugins start `node` by name, through `process.execPath` and with `fork`. */
function provideNode(): void {
  try {
    process.execPath = ownNode()
    process.env.PATH = [...pathFolders(), ...nodeFolders()].join(delimiter)
  } catch {
    // There is no folder to write to, which matters only to a plugin that starts Node, and that will say so.
  }
}

function addToPath(folders: string[]): void {
  const present = process.env.PATH?.split(delimiter) ?? []
  // The deepest comes first, so that a package's own tool wins over the workspace's.
  const added = [...new Set(folders)].sort((a, b) => b.length - a.length)
  process.env.PATH = [...added, ...present.filter((folder) => !added.includes(folder))].join(delimiter)
}

/** Many configs put `process.env.npm_package_version` into the app. */
function describePackage(file: string): void {
  if (process.env.npm_package_json !== undefined) return
  let manifest: unknown
  try {
    manifest = JSON.parse(readTextIfPresent(file) ?? 'null')
  } catch {
    // The resolver reports a broken package.json, with its place.
  }
  if (!isObject(manifest)) return
  for (const key of ['name', 'version']) {
    if (typeof manifest[key] === 'string') process.env[`npm_package_${key}`] ??= manifest[key]
  }
}

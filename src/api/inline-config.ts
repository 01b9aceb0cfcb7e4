import { existsSync } from 'node:fs'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { isObject } from '../base/files/json.ts'
import { absolutePath, isInside } from '../base/files/paths.ts'
import type { MaybePromise } from '../base/maybe-promise.ts'
import type { ConfigFunction } from '../config/define-config.ts'
import { defaultMode } from '../config/resolve-config.ts'
import type { Command, UserConfig } from '../config/user-config.ts'
import type { ProjectOptions } from '../project/load-project.ts'

/** A config given in code. */
export interface InlineConfig extends UserConfig {
  /** The project folder, which paths are relative to. */
  cwd?: string
  /** A config file to read first, or true to look for one. The other keys override it. */
  configFile?: string | boolean
  /** False neither reads nor writes the disk cache. */
  cache?: boolean
}

export type ConfigArgument = MaybePromise<InlineConfig> | ConfigFunction

/** With no config at all, the project is opened as the CLI would open it. */
export async function readArgument(command: Command, argument?: ConfigArgument): Promise<ProjectOptions> {
  const config = await (typeof argument === 'function'
    ? argument({ command, mode: defaultMode(command) })
    : argument)
  return projectOptions(command, config === undefined ? { configFile: true } : config)
}

export function projectOptions(
  command: Command,
  config: InlineConfig,
): ProjectOptions & { inline?: UserConfig } {
  if (!isObject(config as unknown))
    fail('invalid-argument', 'The config must be an object, a promise or a function')
  const { cwd, configFile, cache, ...user } = config
  const folder = absolutePath(cwd ?? '.')
  if (configFile) {
    return {
      command,
      cache,
      cwd: folder,
      configFile: configFile === true ? undefined : configFile,
      overrides: user,
    }
  }
  if (cwd !== undefined || !isOwnProject(folder, user)) return { command, cache, cwd: folder, inline: user }
  return { command, cache, cwd: absolutePath(folder, user.root!), inline: { ...user, root: '.' } }
}

/** A `root` is a project of its own when it lies elsewhere, or when the entries are named from there. */
function isOwnProject(cwd: string, { root, entry = [] }: UserConfig): boolean {
  if (typeof root !== 'string') return false
  const folder = absolutePath(cwd, root)
  if (!existsSync(folder)) return false
  const paths = typeof entry === 'string' ? [entry] : Object.values(entry ?? {})
  const isOnlyIn = (one: string, other: string): boolean =>
    paths.some(
      (path) => existsSync(absolutePath(one, `${path}`)) && !existsSync(absolutePath(other, `${path}`)),
    )
  return isInside(cwd, folder) ? isOnlyIn(folder, cwd) : !isOnlyIn(cwd, folder)
}

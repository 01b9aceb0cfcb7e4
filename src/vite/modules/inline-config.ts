// The functions of `vite` that take a config in code, and may lay it over the project's file.
import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import { absolutePath } from '../../base/files/paths.ts'
import { CONFIG_NAMES } from '../../config/config-file.ts'
import { resolveConfig } from '../../config/resolve-config.ts'
import type { Command } from '../../config/user-config.ts'
import type { OpenRequest } from '../bridge.ts'
import type { ResolvedConfig, ViteConfig, ViteEnv } from '../vite-config.ts'
import { openViteProject, readViteConfig } from '../vite-project.ts'

export function configFileOf({ configFile, root = '' }: ViteConfig): string | undefined {
  if (configFile === false) return undefined
  if (typeof configFile === 'string') return absolutePath(configFile)
  return CONFIG_NAMES.filter((name) => name.startsWith('vite.'))
    .map((name) => absolutePath(root, name))
    .find(existsSync)
}

export function requestFor(
  command: Command,
  inline: ViteConfig,
  configFile: string | undefined,
): OpenRequest {
  const projectDir = configFile ? posix.dirname(configFile) : absolutePath(inline.root ?? '')
  // What a plugin starts must not leave files of its own in the project.
  const context = { command, projectDir, configFile, cache: configFile !== undefined, isViteProject: true }
  return {
    command,
    mode: inline.mode,
    inline,
    resolve: (user, extra) => resolveConfig(user, { ...context, ...extra }),
  }
}

export async function loadConfigFromFile(
  env: ViteEnv,
  configFile?: string,
  root?: string,
): Promise<{ path: string; config: ViteConfig; dependencies: string[] } | null> {
  const path = configFileOf({ configFile, root })
  if (path === undefined) return null
  const { user, dependencies } = await readViteConfig(path, env)
  return { path, config: user, dependencies }
}

export async function resolveViteConfig(
  inline: ViteConfig,
  command: ViteEnv['command'],
  mode = 'development',
): Promise<ResolvedConfig> {
  const file = configFileOf(inline)
  const request = requestFor(command === 'build' ? 'build' : 'dev', inline, file)
  return (await openViteProject(file, { ...request, mode: inline.mode ?? mode, isNested: true })).resolved
}

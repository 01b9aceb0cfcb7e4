// What a cached result depends on beside its own inputs: this Volt, and the config.
import { readFileSync } from 'node:fs'
import { isObject } from '../base/files/json.ts'
import { hashOf } from '../base/hash.ts'
import { shippedFiles } from '../base/shipped.ts'
import { pluginVariables } from '../config/code-inputs.ts'
import type { Config } from '../config/config.ts'

export async function voltDigest(): Promise<string> {
  return (await shippedFiles('identity')).digest
}

function textIfPresent(file: string): string {
  try {
    return readFileSync(file, 'latin1')
  } catch {
    return ''
  }
}

/**
 * A digest of the config that is the same wherever the project lies. Nothing if the config holds a
 * function, other than in a plugin, since what that will answer cannot be seen.
 */
export function configDigest(config: Config, ignored: (keyof Config)[]): string | undefined {
  let hasFunction = false
  const describe = (_key: string, value: unknown): unknown => {
    if (typeof value === 'function') hasFunction = true
    return value instanceof RegExp || typeof value === 'function' ? String(value) : value
  }
  const settings = Object.entries(config).filter(
    ([key]) =>
      key !== 'plugins' && key !== 'server' && key !== 'watch' && !ignored.includes(key as keyof Config),
  )
  let described: string
  try {
    described = JSON.stringify(settings, describe)
    if (hasFunction) return undefined
    described += JSON.stringify(
      config.plugins.map((plugin) => (plugin.cacheable ? plugin : plugin.name)),
      describe,
    )
  } catch {
    // It holds a cycle, so something that is alive.
    return undefined
  }
  const hasPlugins = config.plugins.some(({ cacheable }) => cacheable)
  // A cacheable plugin's options are hidden in its closures, but they come from these files and variables.
  const texts = hasPlugins ? [...config.configDependencies.map(textIfPresent), String(config.watch)] : []
  // The frameworks' compilers choose their own build by NODE_ENV.
  const variables = ['NODE_ENV', ...pluginVariables(config)].map((name) => `${name}=${process.env[name]}`)
  return hashOf([described, ...variables].join('\n').replaceAll(config.projectDir, '\0'), ...texts)
}

/**
 * The settings as text that is the same wherever the project lies, with every function left out: a step that
 * calls one has to say that it is uncacheable. Nothing if they hold a cycle.
 */
export function describeSettings(config: Config, ignored: (keyof Config)[]): string | undefined {
  const describe = (_key: string, value: unknown): unknown => {
    if (value instanceof RegExp) return String(value)
    if (typeof value === 'function') return 'function'
    const isInstance =
      isObject(value) &&
      Object.getPrototypeOf(value) !== Object.prototype &&
      Object.getPrototypeOf(value) !== null
    return isInstance ? 'instance' : value
  }
  try {
    const settings = Object.entries(config).filter(([key]) => !ignored.includes(key as keyof Config))
    return JSON.stringify(settings, describe).replaceAll(config.projectDir, '\0')
  } catch {
    return undefined
  }
}

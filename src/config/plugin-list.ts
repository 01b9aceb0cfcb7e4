import type { Plugin, PluginOption } from '../pipeline/plugin.ts'

/** Awaits promises, flattens lists and drops falsy values, keeping the order. */
export async function flattenPlugins(option: PluginOption): Promise<Plugin[]> {
  const value = await option
  if (Array.isArray(value)) return (await Promise.all(value.map(flattenPlugins))).flat()
  return value ? [value] : []
}

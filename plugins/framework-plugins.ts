import type { Config } from '../src/config/config.ts'
import { hotClientPlugin } from './components/hot-client.ts'
import { componentPartsPlugin } from './components/parts.ts'
import { reactPlugins } from './react/react.ts'
import type { Stages } from './stages.ts'
import { sveltePlugins } from './svelte/svelte.ts'
import { vuePlugins } from './vue/vue.ts'

export function frameworkPlugins(config: Config): Stages {
  // Where the user brings a framework's own plugin, it gets the files as they were written.
  const lacks = (name: RegExp): boolean => !config.plugins.some((plugin) => name.test(plugin.name))
  const vue = lacks(/^(vite:|unplugin-)?vue2?$/) ? vuePlugins(config) : undefined
  const svelte = lacks(/^(vite-plugin-)?svelte$/) ? sveltePlugins(config) : []
  const react = lacks(/^vite:react-(refresh|swc)$/) ? reactPlugins(config) : []
  return {
    early: [componentPartsPlugin(), ...(config.command === 'dev' ? [hotClientPlugin()] : []), ...(vue?.early ?? []), ...svelte],
    middle: [...(vue?.middle ?? []), ...react],
    late: vue?.late ?? [],
  }
}

import type { Config } from '../src/config/config.ts'
import type { Stages } from '../src/pipeline/stages.ts'
import { hotClientPlugin } from './components/hot-client.ts'
import { componentPartsPlugin } from './components/parts.ts'
import { reactPlugins } from './react/react.ts'
import { sveltePlugins } from './svelte/svelte.ts'
import { vuePlugins } from './vue/vue.ts'

export function frameworkPlugins(config: Config): Stages {
  // Rollup's plugins for these frameworks run after Volt's would, and need the files as they were written.
  const names = new Set(config.plugins.map((plugin) => plugin.name))
  const vue = ['vue', 'unplugin-vue', 'vite:vue2', 'vite-plugin-vue2'].some((name) => names.has(name))
    ? undefined
    : vuePlugins(config)
  const svelte = names.has('svelte') ? [] : sveltePlugins(config)
  return {
    early: [
      componentPartsPlugin(),
      ...(config.command === 'dev' ? [hotClientPlugin()] : []),
      ...(vue?.early ?? []),
      ...svelte,
    ],
    middle: [...(vue?.middle ?? []), ...reactPlugins(config)],
    late: vue?.late ?? [],
  }
}

// Volt's own plugins, in the order that they run. Each loads what does its work when a module first needs it.
import { assetPlugins, assetQueryPlugin } from '../plugins/assets/asset-plugins.ts'
import { urlPlugin } from '../plugins/assets/url-plugin.ts'
import { componentPartsPlugin, hotClientPlugin } from '../plugins/components/parts.ts'
import { globPlugin } from '../plugins/glob/glob-plugin.ts'
import { variableImportPlugin } from '../plugins/glob/variable-import-plugin.ts'
import { jsonPlugin } from '../plugins/json.ts'
import { reactPlugins } from '../plugins/react.ts'
import { sveltePlugins } from '../plugins/svelte/svelte.ts'
import { viteAssetPlugins, viteImportsPlugin } from '../plugins/vite-conventions.ts'
import { vuePlugins } from '../plugins/vue/vue.ts'
import { wasmImportPlugin, wasmInstancePlugin } from '../plugins/wasm.ts'
import { workerQueryPlugin } from '../plugins/workers.ts'
import { pageRuntimePlugin } from './assets/page-runtime.ts'
import { hasOwnCompiler } from './base/known-packages.ts'
import type { Config } from './config/config.ts'
import { cssPlugins } from './css/css-plugins.ts'
import { htmlPlugins } from './html/html-plugin.ts'
import { createPipeline } from './pipeline/create-pipeline.ts'
import type { BuiltinPlugins } from './pipeline/hooks.ts'
import type { Pipeline } from './pipeline/pipeline.ts'
import type { Plugin } from './pipeline/plugin.ts'
import type { LoadedProject } from './project/load-project.ts'

export function builtinPlugins(config: Config): BuiltinPlugins {
  const vue = hasOwnCompiler(config.plugins, 'vue') ? undefined : vuePlugins(config)
  const svelte = hasOwnCompiler(config.plugins, 'svelte') ? [] : sveltePlugins(config)
  const hasPlugins = config.isViteProject || config.plugins.length > 0
  const viteAssets = hasPlugins ? viteAssetPlugins() : undefined
  const css = cssPlugins(config)
  const html = htmlPlugins(config)
  const present = (...plugins: (Plugin | false | undefined)[]): Plugin[] =>
    plugins.filter((plugin) => !!plugin)
  return {
    early: present(
      componentPartsPlugin(),
      config.command === 'dev' && hotClientPlugin(),
      vue?.components,
      ...svelte,
      css.expand,
      pageRuntimePlugin(),
      // `?worker&url` is a worker's before it is an asset's.
      workerQueryPlugin(),
      assetQueryPlugin(),
      wasmInstancePlugin(),
      html.pages,
      jsonPlugin(),
    ),
    middle: present(
      hasPlugins && viteImportsPlugin(),
      vue?.styles,
      ...reactPlugins(config),
      viteAssets?.styles,
      css.finish,
      html.transformedPages,
      // Users' plugins may load a type of asset in their own way.
      ...assetPlugins(config),
    ),
    // Users' plugins may write these expressions. The imports that a glob writes for `.wasm` files give URLs.
    late: present(
      vue?.unclaimedBlocks,
      viteAssets?.scripts,
      wasmImportPlugin(),
      variableImportPlugin(),
      globPlugin(),
      urlPlugin(),
    ),
  }
}

/** The pipeline of a project: its own plugins among Volt's. */
export function pipelineOf({ config, vite, attach, serverSide }: LoadedProject): Pipeline {
  const pipeline = createPipeline(config, builtinPlugins(config), vite)
  attach?.(pipeline)
  if (serverSide) pipeline.openServerSide = async () => pipelineOf(await serverSide())
  return pipeline
}

/** For projects that are built one after another. */
export function pipelinesOf(projects: LoadedProject[]): Pipeline[] {
  const group =
    projects.length > 1 ? { configs: projects.map(({ config }) => config), scripts: new Map() } : undefined
  return projects.map((project) => Object.assign(pipelineOf(project), { group }))
}

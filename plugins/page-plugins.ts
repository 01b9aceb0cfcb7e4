import type { Config } from '../src/config/config.ts'
import type { Stages } from '../src/pipeline/stages.ts'
import { assetPlugins, assetQueryPlugin } from './assets/asset-plugins.ts'
import { urlPlugin } from './assets/url-plugin.ts'
import { globPlugin } from './glob/glob-plugin.ts'
import { variableImportPlugin } from './glob/variable-import-plugin.ts'
import { htmlPlugin, transformedPagePlugin, transformsPages } from './html/html-plugin.ts'
import { jsonPlugin } from './json.ts'
import { pageRuntimePlugin } from './page-runtime.ts'
import { wasmImportPlugin, wasmInstancePlugin } from './wasm.ts'
import { workerQueryPlugin } from './workers.ts'

export function pagePlugins(config: Config): Stages {
  return {
    // `?worker&url` is a worker's before it is an asset's.
    early: [
      pageRuntimePlugin(),
      workerQueryPlugin(),
      assetQueryPlugin(),
      wasmInstancePlugin(),
      htmlPlugin(),
      jsonPlugin(),
    ],
    // Users' plugins may load a type of asset in their own way.
    middle: [...(transformsPages(config) ? [transformedPagePlugin()] : []), ...assetPlugins(config)],
    // Users' plugins may write these expressions. The imports that a glob writes for `.wasm` files give URLs.
    late: [wasmImportPlugin(), variableImportPlugin(), globPlugin(), urlPlugin()],
  }
}

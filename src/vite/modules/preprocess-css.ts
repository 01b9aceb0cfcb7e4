// Vite's `preprocessCSS`: from a stylesheet in any dialect to CSS, with its imports in place and its URLs as they are.
import { absolutePath } from '../../base/files/paths.ts'
import type { SourceMap } from '../../base/sourcemap/source-map.ts'
import { identityMap } from '../../base/sourcemap/compose.ts'
import { pipelineOf } from '../../builtin-plugins.ts'
import { createExpander } from '../../css/expand.ts'
import { isCssModule } from '../../css/language.ts'
import { compileModule } from '../../css/modules/css-module.ts'
import type { PluginContext } from '../../pipeline/plugin.ts'
import type { ViteConfig } from '../vite-config.ts'
import { openViteProject } from '../vite-project.ts'
import { requestFor } from './inline-config.ts'

export interface Preprocessed {
  code: string
  map?: SourceMap
  /** The class names of a CSS Module. */
  modules?: Record<string, string>
  deps: Set<string>
}

const TASK = '\0volt/preprocess'

export async function preprocessCSS(
  code: string,
  filename: string,
  { root, resolve, css }: ViteConfig = {},
): Promise<Preprocessed> {
  const id = absolutePath(root ?? '', filename)
  let result: Omit<Preprocessed, 'deps'>
  // The steps need the context of a hook.
  async function handler(this: PluginContext): Promise<string> {
    const job = { context: { ...this, getCombinedSourcemap: () => identityMap(id, code) }, id }
    const expand = createExpander(this.config)
    const expanded = await expand(job, { id, code })
    const module = isCssModule(id) ? await compileModule(job, expanded, expand) : undefined
    const sheet = module?.sheet ?? expanded
    result = { code: sheet.code, map: sheet.map, modules: module && Object.fromEntries(module.exports) }
    return ''
  }
  const inline = {
    root,
    resolve,
    css,
    plugins: [{ name: 'vite:preprocess-css', load: { filter: { id: /^\0volt\/preprocess$/ }, handler } }],
  }
  const pipeline = pipelineOf(
    await openViteProject(undefined, { ...requestFor('dev', inline, undefined), isNested: true }),
  )
  try {
    const { watchFiles } = await pipeline.load(TASK)
    return { ...result!, deps: new Set(watchFiles) }
  } finally {
    await pipeline.run('buildEnd')
  }
}

// The work of the Vue plugin's hooks, which may be done on any thread.
import type { CodeResult, Config, PluginContext, SourceMap } from '../../src/index.ts'
import { createCompilerLoader } from '../components/project-compiler.ts'
import { parseComponent, type Sfc, type Tools } from './component.ts'
import { createTypeFiles } from './imported-types.ts'
import { writeMainModule } from './main-module.ts'
import { loadPart, scopeStyle } from './parts.ts'

export interface VueTask {
  framework: 'vue'
  /** A component's module, one of its blocks, or the scoping of a style that is plain CSS by now. */
  kind: 'component' | 'part' | 'style'
  id: string
  /** For a part, the text of its component, with the map of that text. */
  code: string
  map?: SourceMap
  /** For a style, its component's. */
  scopeId?: string
  /** The `vue` key of the config, with a list in place of `isCustomElement`. */
  options: Config['vue']
}

export interface VueCompiler {
  run(context: PluginContext, task: VueTask): Promise<CodeResult>
  forgetTypes(): void
}

export function createVueCompiler(config: Config): VueCompiler {
  const tools: Tools = {
    loadCompiler: createCompilerLoader<Sfc>(config, 'vue', 'compiler-sfc'),
    typeFiles: createTypeFiles(),
    scripts: new WeakMap(),
  }
  return {
    run(context, { kind, id, code, map, scopeId }) {
      if (kind === 'part') return loadPart(tools, context, id, { code, map })
      return kind === 'style'
        ? scopeStyle(tools, context, { code, id, scopeId: scopeId! })
        : parseComponent(tools, context, code, id).then(writeMainModule)
    },
    forgetTypes: tools.typeFiles.forget,
  }
}

import type { CodeResult, Config, PluginContext } from '../../src/index.ts'
import { createCompilerLoader } from '../components.ts'
import { parseComponent, type Sfc, type Tools } from './component.ts'
import { createTypeFiles } from './imported-types.ts'
import { writeMainModule } from './main-module.ts'
import { dropUnclaimedBlock, loadPart, scopeStyle } from './parts.ts'

export interface VueCompiler {
  compileComponent(context: PluginContext, code: string, id: string): Promise<CodeResult>
  loadPart(context: PluginContext, id: string): Promise<CodeResult | undefined>
  scopeStyle(context: PluginContext, code: string, id: string): Promise<CodeResult | undefined>
  dropUnclaimedBlock(context: PluginContext, code: string, id: string): CodeResult | undefined
  forgetTypes(): void
}

export function createVueCompiler(config: Config): VueCompiler {
  const tools: Tools = {
    loadCompiler: createCompilerLoader<Sfc>(config, 'vue', 'compiler-sfc'),
    typeFiles: createTypeFiles(),
    scripts: new WeakMap(),
  }
  return {
    compileComponent: (context, code, id) => parseComponent(tools, context, code, id).then(writeMainModule),
    loadPart: (context, id) => loadPart(tools, context, id),
    scopeStyle: (context, code, id) => scopeStyle(tools, context, code, id),
    dropUnclaimedBlock,
    forgetTypes: tools.typeFiles.forget,
  }
}

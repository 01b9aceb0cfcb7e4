import type * as Vue from 'vue-next/compiler-sfc'
import type { PluginContext, SourceMap } from '../../src/index.ts'
import type { CompilerLoader } from '../components/project-compiler.ts'
import { fail, withoutQuery } from '../kit.ts'
import type { TypeFiles } from './imported-types.ts'
import { compilerOptionsOf, isProduction, optionsOf, scopeIdOf } from './options.ts'
import { failInComponent } from './problems.ts'

export type Sfc = typeof Vue

/** What lasts from one component to the next. */
export interface Tools {
  loadCompiler: CompilerLoader<Sfc>
  typeFiles: TypeFiles
  /** A component's template needs its script too. Vue keeps one descriptor for one text. */
  scripts: WeakMap<Vue.SFCDescriptor, Vue.SFCScriptBlock>
}

/** A parsed component, within one call of a hook. */
export interface Component {
  id: string
  tools: Tools
  context: PluginContext
  sfc: Sfc
  descriptor: Vue.SFCDescriptor
  /** From the component's text back to the user's file, where a plugin has changed it. */
  inputMap(): SourceMap | undefined
  scopeId: string
  vapor: boolean
  /** Whether it gets hot updates. */
  hot: boolean
}

export async function parseComponent(
  tools: Tools,
  context: PluginContext,
  code: string,
  id: string,
  inputMap: Component['inputMap'] = context.getCombinedSourcemap,
): Promise<Component> {
  const { config } = context
  const file = withoutQuery(id)
  const sfc = await tools.loadCompiler(context, id)
  if ('parseComponent' in sfc) {
    fail('vue-error', 'The project has Vue 2, and Volt compiles components for Vue 3.2 or later', {
      file,
      notes: ['Add @vitejs/plugin-vue2 to the plugins of the config.'],
    })
  }
  // Vue keeps what it has parsed by the text of these, which does not tell what a function will answer.
  const templateParseOptions = {
    ...compilerOptionsOf(config),
    customElements: optionsOf(config).compilerOptions?.customElements,
  }
  // Where a template is parsed a second time, Vue places its errors through the block's map.
  const sourceMap = isOlderThan(sfc, '3.4') || optionsOf(config).template?.compiler !== undefined
  const { descriptor, errors } = sfc.parse(code, { filename: file, templateParseOptions, sourceMap })
  if (errors.length > 0) failInComponent(errors, { file, code, map: inputMap() })

  const production = isProduction(config)
  const vapor = wantsVapor(descriptor, context)
  if (vapor && isOlderThan(sfc, '3.6')) {
    fail('vue-error', `Vapor mode needs Vue 3.6 or later, and the project has ${sfc.version ?? 3.2}`, {
      file,
      notes: ['Update Vue, or remove `vapor` from the component and from the `vue` key of the config.'],
    })
  }
  return {
    id,
    tools,
    context,
    sfc,
    descriptor,
    inputMap,
    scopeId: scopeIdOf(config, id, code),
    vapor,
    hot: config.command === 'dev' && !production && !config.platform.isServer,
  }
}

function isOlderThan(sfc: Sfc, version: string): boolean {
  return (sfc.version ?? '3.2').localeCompare(version, 'en', { numeric: true }) < 0
}

function wantsVapor(
  { script, scriptSetup, template, vapor }: Vue.SFCDescriptor,
  { config }: PluginContext,
): boolean {
  if (vapor || [script, scriptSetup, template].some((block) => block?.attrs.vapor)) return true
  const options = optionsOf(config)
  // The Options API has no Vapor form.
  return !!(options.vapor ?? options.features?.vapor) && (!!scriptSetup || !script)
}

export function failIn({ descriptor, inputMap }: Component, errors: unknown[]): never {
  return failInComponent(errors, { file: descriptor.filename, code: descriptor.source, map: inputMap() })
}

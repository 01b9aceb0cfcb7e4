// The hooks for single-file components. All that does the work is loaded when the first one is met.
import type { Config, Plugin } from '../../src/index.ts'
import { isModuleText } from '../kit.ts'
import type { VueCompiler } from './compiler.ts'
import { optionsOf } from './options.ts'

const PART = /[?&]vue&type=/
const CUSTOM_BLOCK = /[?&]vue&type=(?!(?:style|template|script)&)/
const NOT_A_COMPONENT = /[?&](?:vue&type=|(?:raw|url)(?:&|$))/

export function vuePlugins(config: Config): Record<'components' | 'styles' | 'unclaimedBlocks', Plugin> {
  let loading: Promise<VueCompiler> | undefined
  const vue = (): Promise<VueCompiler> =>
    (loading ??= import('./compiler.ts').then((module) => module.createVueCompiler(config)))
  const forgetTypes = async (): Promise<void> => (await loading)?.forgetTypes()
  const { include = /\.vue(?:\?|$)/i, exclude = [] } = optionsOf(config)

  const components: Plugin = {
    name: 'volt:vue',
    cacheable: true,
    buildStart: forgetTypes,
    watchChange: forgetTypes,
    load: {
      filter: { id: PART },
      async handler(id) {
        return (await vue()).loadPart(this, id)
      },
    },
    transform: {
      filter: { id: { include, exclude: [NOT_A_COMPONENT, exclude].flat() } },
      async handler(code, id) {
        return isModuleText(code) ? undefined : (await vue()).compileComponent(this, code, id)
      },
    },
  }
  const styles: Plugin = {
    name: 'volt:vue-styles',
    cacheable: true,
    transform: {
      filter: { id: /[?&]vue&type=style&.*\bscope=/, loader: ['css'] },
      async handler(code, id) {
        return (await vue()).scopeStyle(this, code, id)
      },
    },
  }
  const unclaimedBlocks: Plugin = {
    name: 'volt:vue-blocks',
    cacheable: true,
    transform: {
      filter: { id: CUSTOM_BLOCK },
      async handler(code, id) {
        return (await vue()).dropUnclaimedBlock(this, code, id)
      },
    },
  }
  return { components, styles, unclaimedBlocks }
}

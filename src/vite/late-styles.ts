// UnoCSS loads a placeholder for its stylesheet. Once it has seen every module, it hands the real one
// to Vite's internal `vite:css-post` plugin, from its `renderChunk` hook.
import type { Plugin } from '../pipeline/plugin.ts'
import type { Style } from '../pipeline/source.ts'
import type { StandIn } from './modules/stand-ins.ts'
import { callHook, hookOf } from './plugin-hooks.ts'
import type { Session } from './session.ts'
import type { VitePlugin } from './vite-config.ts'

const GENERATOR = 'unocss:global:build:generate'

/** Adds the plugin that UnoCSS looks for, and has it called before Volt renders styles. */
export function addLateStyles(session: Session): void {
  const generator = session.plugins.find(({ name }) => name === GENERATOR)
  const generate = generator && hookOf(generator, 'renderChunk')
  if (!generate) return
  const placeholders = new Map<string, Style>()
  session.onLoad = ({ id, style }) => {
    if (style?.code.includes('#--unocss--')) placeholders.set(id, style)
  }
  // As a stand-in it can be looked up by name, and is no step of the pipeline.
  const receiver: StandIn = {
    name: 'vite:css-post',
    transform(css: string, id: string): void {
      Object.assign(placeholders.get(id) ?? {}, { code: css, map: undefined })
    },

    lacking: [],
  }
  const trigger: Plugin = {
    name: 'vite:late-styles',
    buildStart: () => placeholders.clear(),
    async renderStart(options) {
      const modules = Object.fromEntries([...placeholders.keys()].map((id) => [id, {}]))
      await callHook(generate, ['', { fileName: 'styles', modules }, options], { ...this })
    },
  }
  session.plugins.push(receiver, trigger as VitePlugin)
}

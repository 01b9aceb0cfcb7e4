// UnoCSS loads a placeholder for its stylesheet. Once it has seen every module, its `renderChunk` hooks
// hand the real one to Vite's own `vite:css-post`: under the placeholder's id, or under a new id that
// they add to the chunk's modules. Volt's stylesheets are not part of chunks, so each is shown to those
// hooks as a chunk of its own.
import { queryOf } from '../base/files/paths.ts'
import { hashOf } from '../base/hash.ts'
import { makesLateStyles } from '../base/known-packages.ts'
import type { Plugin } from '../pipeline/plugin.ts'
import type { Bridge } from './bridge.ts'
import { callViteHook, hooksOf } from './plugin-hooks.ts'

export interface LateStyles {
  /** The CSS that has been handed over, by module id. */
  received: Map<string, string>
  /** The `transform` hook of `vite:css-post`. */
  receive(css: string, id: string): { code: string }
}

export function createLateStyles(): LateStyles {
  const received = new Map<string, string>()
  return {
    received,
    receive(css, id) {
      if (queryOf(id).has('inline')) return { code: `export default ${JSON.stringify(css)}` }
      received.set(id, css)
      return { code: '' }
    },
  }
}

export function lateStylesPlugins(bridge: Bridge): Plugin[] {
  const generators = hooksOf(bridge.plugins, 'renderChunk').filter(({ plugin }) =>
    makesLateStyles(plugin.name),
  )
  if (generators.length === 0) return []
  const { received } = bridge.lateStyles
  /** What is being compiled like any other stylesheet, by an id that no other plugin loads. */
  const compiling = new Map<string, string>()
  const plugin: Plugin = {
    name: 'vite:late-styles',
    isBridge: true,
    enforce: 'pre',
    buildStart() {
      received.clear()
      compiling.clear()
    },
    load: { filter: { id: /\/late-styles-\w+\.css$/ }, handler: (id) => compiling.get(id) },
    async renderStyles(styles, fileName, options) {
      const modules = Object.fromEntries([...styles.keys()].map((id) => [id, {}]))
      for (const hook of generators)
        await callViteHook(hook, ['', { fileName, modules }, options], { ...this })
      for (const id of Object.keys(modules).filter((one) => received.has(one))) {
        const ownId = `${this.config.root}/late-styles-${hashOf(received.get(id)!).slice(0, 8)}.css`
        compiling.set(ownId, received.get(id)!)
        const { style, emitted, warnings } = await bridge.pipeline!.load(ownId)
        for (const file of emitted) this.emitFile(file)
        for (const warning of warnings) this.warn(warning)
        if (style) styles.set(id, style)
      }
    },
  }
  return [plugin]
}

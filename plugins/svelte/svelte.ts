// The hooks for Svelte. All that does the work is loaded when the first component is met.
import { existsSync } from 'node:fs'
import type { Config, Plugin } from '../../src/index.ts'
import { isModuleText } from '../kit.ts'
import type { SvelteHooks } from './hooks.ts'
import { configFileCandidates, type Options } from './options.ts'

const COMPONENT = /\.svelte(?:\?|$)/i
const RUNES_MODULE = /\.svelte(?:\.[\w-]+)*\.[jt]s(?:\?|$)/i
const NOT_SOURCE = /[?&](?:svelte&type=|(?:raw|url)(?:&|$))/
/** A config may name more extensions, but none of these. */
const OTHER_LANGUAGE = /\.(?:[cm]?[jt]sx?|json|[ps]?css|sass|less|vue)(?:\?|$)|^[^?]*\/[^./?]*$/i

export function sveltePlugins(config: Config): Plugin[] {
  let loading: Promise<SvelteHooks> | undefined
  const svelte = (): Promise<SvelteHooks> =>
    (loading ??= import('./hooks.ts').then((module) => module.createSvelteHooks(config)))
  const forgetConfig = async (file?: string): Promise<void> => (await loading)?.forgetConfig(file)

  const { extensions, include, exclude = [] } = config.svelte as Options
  const hasOwnExtensions = extensions || configFileCandidates(config).some((file) => existsSync(file))
  const id = hasOwnExtensions
    ? { include, exclude: [NOT_SOURCE, OTHER_LANGUAGE, exclude].flat() }
    : { include: include ?? COMPONENT, exclude: [NOT_SOURCE, exclude].flat() }

  const components: Plugin = {
    name: 'volt:svelte',
    cacheable: true,
    storesResults: false,
    buildStart: () => forgetConfig(),
    watchChange: forgetConfig,
    load: {
      filter: { id: /[?&]svelte&type=style/ },
      async handler(partId) {
        return (await svelte()).loadStyle(this, partId)
      },
    },
    transform: {
      filter: { id },
      async handler(code, moduleId) {
        return isModuleText(code) ? undefined : (await svelte()).compileComponent(this, code, moduleId)
      },
    },
  }
  const modules: Plugin = {
    name: 'volt:svelte-modules',
    cacheable: true,
    storesResults: false,
    transform: {
      filter: {
        id: { include: RUNES_MODULE, exclude: NOT_SOURCE },
        code: { exclude: /\bimport \* as \$ from ["']svelte\/internal\/client["']/ },
      },
      async handler(code, moduleId) {
        return (await svelte()).compileModule(this, code, moduleId)
      },
    },
  }
  return [components, modules]
}

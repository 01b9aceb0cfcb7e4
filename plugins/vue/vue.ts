// The hooks for single-file components. All that does the work is loaded when the first one is met.
import type { CodeResult, Config, Plugin, PluginContext } from '../../src/index.ts'
import { componentOf } from '../components/parts.ts'
import { forgetFilesInWorkers, offload } from '../components/threads.ts'
import { cached, isModuleText, isPlainData, queryOf, readText, withoutQuery } from '../kit.ts'
import type { VueCompiler, VueTask } from './compiler.ts'
import { customBlockLoader, dropUnclaimedBlock } from './custom-blocks.ts'
import { optionsOf, scopeIdOf } from './options.ts'

const PART = /[?&]vue&type=/
const SCOPED_STYLE = /[?&]vue&type=style&.*\bscope[=&]/
const CUSTOM_BLOCK = /[?&]vue&type=(?!(?:style|template|script)&)/
const NOT_A_COMPONENT = /[?&](?:vue&type=|(?:raw|url)(?:&|$))/

export function vuePlugins(config: Config): Record<'components' | 'styles' | 'unclaimedBlocks', Plugin> {
  let loading: Promise<VueCompiler> | undefined
  const vue = (): Promise<VueCompiler> =>
    (loading ??= import('./compiler.ts').then((module) => module.createVueCompiler(config)))
  async function forgetTypes(): Promise<void> {
    forgetFilesInWorkers()
    ;(await loading)?.forgetTypes()
  }

  function compile(
    context: PluginContext,
    kind: VueTask['kind'],
    id: string,
    input: Pick<VueTask, 'code' | 'map' | 'scopeId'>,
  ): Promise<CodeResult> {
    const options = optionsFor(config, input.code)
    const task: VueTask = { framework: 'vue', kind, id, ...input, options: options ?? {} }
    const runHere = async (inner: PluginContext): Promise<CodeResult> => (await vue()).run(inner, task)
    // What a function in the options answers may change while the files stay the same.
    if (!isPlain) context.uncacheable()
    if (!options) return runHere(context)
    const key = [
      input.code,
      input.scopeId ?? '',
      input.map ? JSON.stringify(input.map) : '',
      String(options.compilerOptions?.customElements ?? ''),
    ]
    return Promise.resolve(
      cached(context, { name: `Vue ${kind}s`, key }, (inner) => offload(inner, task, () => runHere(inner))),
    )
  }

  /** By block. Loading a component once more would run the hooks before this one once more. */
  const scopes = new Map<string, string>()

  async function loadComponentOf(context: PluginContext, id: string): ReturnType<PluginContext['loadInput']> {
    const input = await context.loadInput(componentOf(id))
    if (SCOPED_STYLE.test(id)) scopes.set(id, scopeIdOf(config, componentOf(id), input.code))
    return input
  }

  async function scopeOf(context: PluginContext, id: string): Promise<string> {
    const given = queryOf(id).get('scope')
    // Another plugin may have loaded the block.
    if (!given && !scopes.has(id)) await loadComponentOf(context, id)
    const scopeId = given || scopes.get(id)!
    scopes.delete(id)
    return scopeId
  }

  const isPlain = isPlainData(config.vue)
  const { include = /\.vue(?:\?|$)/i, exclude = [] } = optionsOf(config)

  const components: Plugin = {
    name: 'volt:vue',
    cacheable: true,
    storesResults: false,
    buildStart: forgetTypes,
    watchChange: forgetTypes,
    load: {
      filter: { id: PART },
      async handler(id) {
        const query = queryOf(id)
        if (!query.has('src')) return compile(this, 'part', id, await loadComponentOf(this, id))
        return query.get('type') === 'style'
          ? undefined
          : { code: readText(withoutQuery(id)), loader: customBlockLoader(id) }
      },
    },
    transform: {
      filter: { id: { include, exclude: [NOT_A_COMPONENT, exclude].flat() } },
      handler(code, id) {
        return isModuleText(code) ? undefined : compile(this, 'component', id, { code })
      },
    },
  }
  const styles: Plugin = {
    name: 'volt:vue-styles',
    cacheable: true,
    storesResults: false,
    transform: {
      filter: { id: SCOPED_STYLE, loader: ['css'] },
      async handler(code, id) {
        return compile(this, 'style', id, { code, scopeId: await scopeOf(this, id) })
      },
    },
  }
  const unclaimedBlocks: Plugin = {
    name: 'volt:vue-blocks',
    cacheable: true,
    transform: {
      filter: { id: CUSTOM_BLOCK },
      handler(code, id) {
        return dropUnclaimedBlock(this, code, id)
      },
    },
  }
  return { components, styles, unclaimedBlocks }
}

/**
 * The options as plain data, if they can be. The one function that is common, `isCustomElement`, is asked here about
 * all that looks like a tag in the component, and its answers take its place.
 */
function optionsFor(config: Config, code: string): Config['vue'] | undefined {
  const { template } = optionsOf(config)
  const { isCustomElement, ...compilerOptions } = {
    ...template?.compilerOptions,
    ...optionsOf(config).compilerOptions,
  }
  const options = { ...config.vue, template: { ...template, compilerOptions: undefined }, compilerOptions }
  if (!isPlainData(options)) return undefined
  if (!isCustomElement) return options
  // Such a template's tags are not in the text.
  if (/<template\s[^>]*\b(?:lang|src)\s*=/.test(code)) return undefined
  const tags = new Set(
    [...code.matchAll(/<(?=([a-z][^\s/>]*))|\bis\s*=\s*["']?(?:vue:)?([^\s"'>]+)/gi)].map(
      ([, tag, named]) => tag ?? named,
    ),
  )
  return {
    ...options,
    compilerOptions: { ...compilerOptions, customElements: [...tags].filter((tag) => isCustomElement(tag)) },
  }
}

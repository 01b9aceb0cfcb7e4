import type * as Vue from 'vue-next/compiler-sfc'
import type { ScriptLoader } from '../../src/index.ts'
import { idMatcher, loadGlobSupport } from '../kit.ts'
import { type Component, failIn } from './component.ts'
import { isProduction, optionsOf } from './options.ts'
import { templateOptions } from './template.ts'

export const COMPONENT = '_sfc_main'

/** The language of the component's scripts, unless a plugin has to compile them. */
export function scriptLoader({ descriptor: { script, scriptSetup } }: Component): ScriptLoader | undefined {
  const lang = (scriptSetup ?? script)?.lang ?? 'js'
  return lang === 'js' || lang === 'ts' || lang === 'jsx' || lang === 'tsx' ? lang : undefined
}

/** In a build, the template of `<script setup>` goes inside `setup`, which is smaller and faster. */
export function hasTemplateInSetup({
  descriptor: { scriptSetup, template },
  hot,
  context,
}: Component): boolean {
  const isPlain = !template?.src && (template?.lang ?? 'html') === 'html'
  return !!scriptSetup && isPlain && !hot && !optionsOf(context.config).features?.prodDevtools
}

export async function isCustomElement({ context: { config }, descriptor }: Component): Promise<boolean> {
  const options = optionsOf(config)
  const setting = options.features?.customElement ?? options.customElement
  if (setting === undefined) return descriptor.filename.endsWith('.ce.vue')
  if (typeof setting === 'boolean') return setting
  await loadGlobSupport()
  return idMatcher(setting, config.projectDir)?.(descriptor.filename) ?? false
}

/** Nothing where the component has no script that Vue can read. */
export async function compileScript(component: Component): Promise<Vue.SFCScriptBlock | undefined> {
  const { context, descriptor, sfc, tools } = component
  const block = descriptor.scriptSetup ?? descriptor.script
  if (!block || block.src || !scriptLoader(component)) return undefined
  const known = tools.scripts.get(descriptor)
  if (known) return known

  const options = optionsOf(context.config)
  const settings: Vue.SFCScriptCompileOptions = {
    propsDestructure: options.features?.propsDestructure,
    ...options.script,
    id: component.scopeId,
    isProd: isProduction(context.config),
    inlineTemplate: hasTemplateInSetup(component),
    templateOptions: templateOptions(component),
    genDefaultAs: COMPONENT,
    customElement: await isCustomElement(component),
    vapor: component.vapor,
  }
  try {
    const script = await tools.typeFiles.use(sfc, context, (fs) =>
      sfc.compileScript(descriptor, { fs, ...settings }),
    )
    // Vue 3.2, which has no `version`, does not know `genDefaultAs` either.
    if (sfc.version === undefined) return withNamedDefault(component, script)
    const dependsOnOtherFiles = script.deps?.length || settings.globalTypeFiles?.length
    if (!dependsOnOtherFiles && component.id === descriptor.filename) tools.scripts.set(descriptor, script)
    return script
  } catch (error) {
    return failIn(component, [error])
  }
}

function withNamedDefault(component: Component, script: Vue.SFCScriptBlock): Vue.SFCScriptBlock {
  const loader = scriptLoader(component)!
  const plugins = [
    ...(loader.startsWith('ts') ? (['typescript', 'decorators-legacy'] as const) : []),
    ...(loader.endsWith('x') ? (['jsx'] as const) : []),
  ]
  return { ...script, content: component.sfc.rewriteDefault(script.content, COMPONENT, plugins) }
}

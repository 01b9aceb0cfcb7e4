// The module that a component's file stands for: its script, with the other blocks attached.
import type * as Vue from 'vue-next/compiler-sfc'
import type { CodeResult } from '../../src/index.ts'
import { partSpecifier } from '../components/parts.ts'
import { extensionOf, portableId } from '../kit.ts'
import type { Component } from './component.ts'
import { blockMap, importLine, inputOf, joinCode, linkAssets, type MappedCode } from './mapped-code.ts'
import { isProduction, optionsOf } from './options.ts'
import { compileScript, COMPONENT, hasTemplateInSetup, isCustomElement, scriptLoader } from './script.ts'
import { compileTemplate } from './template.ts'

interface Output {
  pieces: MappedCode[]
  /** Source text by the name of the component's option. */
  attached: Record<string, string>
}

const quote = JSON.stringify

export async function writeMainModule(component: Component): Promise<CodeResult> {
  const { context, descriptor } = component
  const { config } = context
  const output: Output = { pieces: [], attached: {} }
  const script = await addScript(component, output)
  const template = await addTemplate(component, script, output)
  await addStyles(component, output)
  addCustomBlocks(component, output)
  if (!isProduction(config) || optionsOf(config).features?.prodDevtools) {
    output.attached.__file = quote(portableId(config.root, descriptor.filename))
  }
  if (config.platform.isServer) addRegistration(component, output)
  addExport(component, script, template, output)
  return { ...joinCode(output.pieces, inputOf(component)), loader: scriptLoader(component) ?? 'js' }
}

async function addScript(
  component: Component,
  { pieces, attached }: Output,
): Promise<Vue.SFCScriptBlock | undefined> {
  const { context, descriptor, id } = component
  const script = await compileScript(component)
  const block = descriptor.scriptSetup ?? descriptor.script
  if (script) {
    const hasJsxSettings =
      context.config.jsx.importSource ?? context.tsOptions(descriptor.filename).jsxImportSource
    if (script.lang?.endsWith('x') && !hasJsxSettings) pieces.push({ code: '/** @jsxImportSource vue */' })
    const map = descriptor.scriptSetup ? script.map : blockMap(component, block!)
    const compiled = { code: `${script.content}\n;`, map }
    pieces.push(...(await linkAssets(component, compiled, inputOf(component))))
  } else if (block) {
    const from = quote(block.src ?? partSpecifier(id, `vue&type=script&lang.${block.lang}`))
    pieces.push(
      importLine(`import ${COMPONENT} from ${from}; export * from ${from};`, block.src, inputOf(component)),
    )
  } else {
    pieces.push({ code: `const ${COMPONENT} = {};` })
    if (component.vapor) attached.__vapor = 'true'
  }
  return script
}

/** Gives the specifier of the template where that is a module of its own. */
async function addTemplate(
  component: Component,
  script: Vue.SFCScriptBlock | undefined,
  { pieces, attached }: Output,
): Promise<string | undefined> {
  const { template } = component.descriptor
  if (!template || hasTemplateInSetup(component)) return undefined
  const render = component.context.config.platform.isServer ? 'ssrRender' : 'render'
  attached[render] = '_sfc_render'
  // In dev, an edit of the template then leaves this module as it is, and the component keeps its state.
  if (component.hot || template.src) {
    const specifier = quote(partSpecifier(component.id, 'vue&type=template&lang.js'))
    pieces.push({
      code: `import { ${render} as _sfc_render${component.vapor ? ', multiRoot as _sfc_multiRoot' : ''} } from ${specifier};`,
    })
    if (component.vapor) attached.__multiRoot = '_sfc_multiRoot'
    return specifier
  }
  const compiled = await compileTemplate(component, script?.bindings)
  for (const { code, map } of compiled.pieces) {
    pieces.push({
      code: code.replace(/^export function (?:render|ssrRender)\(/m, 'function _sfc_render('),
      map,
    })
  }
  if (compiled.multiRoot) attached.__multiRoot = 'true'
  return undefined
}

async function addStyles(component: Component, { pieces, attached }: Output): Promise<void> {
  const { descriptor, scopeId } = component
  const isInlined = await isCustomElement(component)
  const inlined: string[] = []
  const modules = new Map<string, string[]>()
  descriptor.styles.forEach((style, index) => {
    const name = `_sfc_style${index}`
    // A build's scope changes with each edit, so the id of a block that is in the component leaves it out.
    const flags = [
      (style.scoped || (!style.src && descriptor.cssVars.length > 0)) &&
        (style.src ? `scope=${scopeId}` : 'scope'),
      style.scoped && 'scoped',
      isInlined && 'inline',
    ]
    const lang = `${style.module ? 'module.' : ''}${languageOf(style) ?? 'css'}`
    const specifier = blockSpecifier(component, style, index, flags, lang)
    const statement = style.module || isInlined ? `import ${name} from ${specifier};` : `import ${specifier};`
    pieces.push(importLine(statement, style.src, inputOf(component)))
    if (isInlined) inlined.push(name)
    else if (style.module) {
      const key = style.module === true ? '$style' : style.module
      modules.set(key, [...(modules.get(key) ?? []), `...${name}`])
    }
  })
  if (inlined.length > 0) attached.styles = `[${inlined.join(', ')}]`
  if (modules.size > 0) {
    attached.__cssModules = `{ ${[...modules].map(([key, maps]) => `${quote(key)}: { ${maps.join(', ')} }`).join(', ')} }`
  }
  if (descriptor.styles.some((style) => style.scoped)) attached.__scopeId = quote(`data-v-${scopeId}`)
}

function addCustomBlocks(component: Component, { pieces }: Output): void {
  component.descriptor.customBlocks.forEach((block, index) => {
    const name = `_sfc_block${index}`
    const attributes = Object.entries(block.attrs)
      .filter(([key]) => !['type', 'index', 'src', 'lang'].includes(key))
      .map(([key, value]) => `${encodeURIComponent(key)}=${encodeURIComponent(value)}`)
    const specifier = blockSpecifier(component, block, index, attributes, languageOf(block) ?? block.type)
    pieces.push(importLine(`import ${name} from ${specifier};`, block.src, inputOf(component)))
    pieces.push({ code: `if (typeof ${name} === 'function') ${name}(${COMPONENT});` })
  })
}

/** A server learns from `context.modules` which components a page has used, and so which files to preload. */
function addRegistration({ context, id }: Component, { pieces, attached }: Output): void {
  const key = quote(portableId(context.config.root, id))
  pieces.push({
    code: `import { useSSRContext as _sfc_context } from 'vue';
const _sfc_noted = (setup) => (props, context) => {
  const page = _sfc_context();
  (page.modules || (page.modules = new Set())).add(${key});
  return setup && setup(props, context);
};`,
  })
  attached.setup = `/*@__PURE__*/ _sfc_noted((${COMPONENT}.__vccOpts || ${COMPONENT}).setup)`
}

function languageOf({ lang, src }: Vue.SFCBlock): string | undefined {
  return lang ?? (extensionOf(src ?? '').slice(1) || undefined)
}

function blockSpecifier(
  { id }: Component,
  { type, src }: Vue.SFCBlock,
  index: number,
  flags: (string | false | undefined)[],
  lang: string,
): string {
  const query = [
    `vue&type=${type}`,
    src ? 'src=true' : `index=${index}`,
    ...flags.filter(Boolean),
    `lang.${lang}`,
  ].join('&')
  return quote(src ? `${src}?${query}` : partSpecifier(id, query))
}

/** Whether the component is surely no class: it has `<script setup>`, or exports an object or `defineComponent()`. */
function isPlainObject({ descriptor }: Component, script: Vue.SFCScriptBlock | undefined): boolean {
  if (descriptor.scriptSetup || !descriptor.script) return true
  const value = script?.scriptAst?.find((node) => node.type === 'ExportDefaultDeclaration')?.declaration
  if (value?.type !== 'CallExpression') return value?.type === 'ObjectExpression'
  return value.callee.type === 'Identifier' && value.callee.name === 'defineComponent'
}

function addExport(
  component: Component,
  script: Vue.SFCScriptBlock | undefined,
  template: string | undefined,
  { pieces, attached }: Output,
): void {
  const id = quote(component.scopeId)
  if (component.hot) attached.__hmrId = id
  const options = `{ ${Object.entries(attached)
    .map(([key, value]) => `${key}: ${value}`)
    .join(', ')} }`
  // A component that is a class keeps its options apart. Any other may go when nothing uses it.
  const finished = !isPlainObject(component, script)
    ? `(Object.assign(${COMPONENT}.__vccOpts || ${COMPONENT}, ${options}), ${COMPONENT})`
    : `/*@__PURE__*/ Object.assign(${COMPONENT}, ${options})`
  pieces.push({ code: `export default ${Object.keys(attached).length > 0 ? finished : COMPONENT};` })
  if (!component.hot) return
  pieces.push({
    code: [
      `import { acceptComponent as _sfc_accept } from 'volt:client/vue-hot';`,
      `const _sfc_updates = _sfc_accept(import.meta.hot, ${id}, ${COMPONENT});`,
      template ? `import.meta.hot.accept(${template}, _sfc_updates.onTemplate);` : '',
    ].join('\n'),
  })
}

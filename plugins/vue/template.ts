import { posix } from 'node:path'
import type * as Vue from 'vue-next/compiler-sfc'
import { warningOf } from '../../src/diagnostics/diagnostic.ts'
import { relativePath } from '../../src/files/paths.ts'
import type { PluginContext } from '../../src/pipeline/plugin.ts'
import { importProjectPackage } from '../../src/resolve/project-package.ts'
import type { SourceMap } from '../../src/sourcemap/source-map.ts'
import { type Component, failIn } from './component.ts'
import { compilerOptionsOf, isProduction, optionsOf } from './options.ts'
import { failInComponent } from './problems.ts'

export interface Template {
  /** A module that exports `render`. */
  code: string
  /** Back to the component, or to the file that `src` names. */
  map?: SourceMap
  multiRoot?: boolean
}

const RELATIVE_IMPORT = /^(import _imports_\d+ from )'(\.[^'\n]*)'/gm
const ROOT_IMPORT = /^import (_imports_\d+) from '(\/[^'\n]*)';?/gm

export function templateOptions({
  context,
  descriptor,
  scopeId,
  vapor,
}: Component): Partial<Vue.SFCTemplateCompileOptions> {
  const { config } = context
  const { template } = optionsOf(config)
  const compilerOptions = compilerOptionsOf(config)
  const scoped = descriptor.styles.some((style) => style.scoped)
  const isTS = /^tsx?$/.test((descriptor.scriptSetup ?? descriptor.script)?.lang ?? '')
  return {
    ...template,
    id: scopeId,
    scoped,
    slotted: descriptor.slotted,
    isProd: isProduction(config),
    vapor,
    transformAssetUrls: assetUrlOptions(template?.transformAssetUrls),
    compilerOptions: {
      ...compilerOptions,
      scopeId: scoped ? `data-v-${scopeId}` : undefined,
      expressionPlugins: [
        ...(compilerOptions.expressionPlugins ?? []),
        ...(isTS ? (['typescript'] as const) : []),
      ],
    },
  }
}

function assetUrlOptions(
  given: Vue.SFCTemplateCompileOptions['transformAssetUrls'],
): Vue.AssetURLOptions | false {
  if (given === false) return false
  const options = typeof given === 'object' ? given : {}
  const isTagList = Object.values(options).some(Array.isArray)
  return { includeAbsolute: true, ...(isTagList ? { tags: options as Vue.AssetURLTagConfig } : options) }
}

/** `external` is the file that `<template src>` names. */
export async function compileTemplate(
  component: Component,
  bindings: Vue.BindingMetadata | undefined,
  external?: { file: string; code: string },
): Promise<Template> {
  const { context, descriptor, sfc } = component
  const { content, ast, lang = 'html' } = descriptor.template!
  const options = templateOptions(component)
  const filename = external?.file ?? descriptor.filename
  const isPug = lang === 'pug' || lang === 'jade'
  const pug = isPug ? await importProjectPackage(context.config, 'pug', descriptor.filename) : undefined
  const result = sfc.compileTemplate({
    ...options,
    id: component.scopeId,
    filename,
    source: external?.code ?? content,
    ast: lang === 'html' ? ast : undefined,
    preprocessLang: lang === 'html' ? undefined : lang,
    preprocessOptions: { doctype: 'html', ...options.preprocessOptions },
    preprocessCustomRequire: pug ? () => pug : options.preprocessCustomRequire,
    compilerOptions: { ...options.compilerOptions, bindingMetadata: bindings },
  })
  // A preprocessor may read other files, and its output has no place in the component.
  if (lang !== 'html') context.uncacheable()
  const errors =
    lang === 'html' ? result.errors : result.errors.map((error) => String(Object(error).message ?? error))
  if (errors.length > 0) return external ? failInComponent(errors, external) : failIn(component, errors)
  for (const tip of result.tips) context.warn(warningOf('vue-warning', tip, { file: filename }))
  const map = lang === 'html' ? (result.map as SourceMap | undefined) : undefined
  // The assets of `<template src>` lie beside that file, but the module is a part of the component.
  const folder = relativePath(posix.dirname(descriptor.filename), posix.dirname(filename))
  const code = folder
    ? result.code.replace(
        RELATIVE_IMPORT,
        (_, head, url) => head + JSON.stringify(`./${posix.join(folder, url)}`),
      )
    : result.code
  return { code: await keepBackendUrls(context, code, filename), map, multiRoot: result.multiRoot }
}

/** Vue makes an import of `<img src="/a.png">`. Where that is no file of the project's, the URL stays. */
export async function keepBackendUrls(
  context: PluginContext,
  code: string,
  importer: string,
): Promise<string> {
  const kept = new Set<string>()
  for (const [, , url] of code.matchAll(ROOT_IMPORT)) {
    const resolved = await context.resolve(url, importer)
    if (!resolved || resolved.external) kept.add(url)
  }
  return code.replace(ROOT_IMPORT, (statement, name, url) =>
    kept.has(url) ? `const ${name} = ${JSON.stringify(encodeURI(url))};` : statement,
  )
}

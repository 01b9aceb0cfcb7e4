import type * as Vue from 'vue-next/compiler-sfc'
import { warningOf } from '../kit.ts'
import { type Component, failIn } from './component.ts'
import { inputOf, linkAssets, type MappedCode } from './mapped-code.ts'
import { compilerOptionsOf, isProduction, optionsOf } from './options.ts'
import { placePreprocessed, type TemplateText } from './preprocessed-errors.ts'
import { failInComponent, type Input } from './problems.ts'
import { watchPug } from './pug.ts'

export interface Template {
  /** A module that exports `render`, or for a server `ssrRender`. */
  pieces: MappedCode[]
  multiRoot: boolean
}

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
    ssr: config.platform.isServer,
    ssrCssVars: descriptor.cssVars,
    transformAssetUrls: assetUrlOptions(template?.transformAssetUrls),
    compilerOptions: {
      // Merging it into the script's map takes a third of Vue's time, and Vue places a template's errors without it.
      sourceMap: config.command === 'dev' || config.sourcemap !== false,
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
  external?: Input,
): Promise<Template> {
  const { context, descriptor, sfc } = component
  const { content, ast, lang = 'html' } = descriptor.template!
  const options = templateOptions(component)
  const filename = external?.file ?? descriptor.filename
  const isPug = lang === 'pug' || lang === 'jade'
  const preprocessOptions = { doctype: 'html', ...options.preprocessOptions }
  const pug = isPug ? await watchPug(context, descriptor.filename, preprocessOptions) : undefined
  const result = sfc.compileTemplate({
    ...options,
    id: component.scopeId,
    filename,
    source: external?.code ?? content,
    ast: lang === 'html' ? ast : undefined,
    preprocessLang: lang === 'html' ? undefined : lang,
    preprocessOptions: pug?.options ?? preprocessOptions,
    preprocessCustomRequire: pug ? () => pug.compiler : options.preprocessCustomRequire,
    compilerOptions: { ...options.compilerOptions, bindingMetadata: bindings },
  })
  // Any other preprocessor may read files unseen.
  if (lang !== 'html' && !pug?.hasReported()) context.uncacheable()
  const errors =
    lang === 'html'
      ? result.errors
      : result.errors.map((error) => placePreprocessed(error, result.source, textOf(descriptor, external)))
  if (errors.length > 0) return external ? failInComponent(errors, external) : failIn(component, errors)
  // A tip's excerpt of a preprocessor's output would be the whole template, on one line.
  const tips = lang === 'html' ? result.tips : result.tips.map((tip) => tip.split('\n')[0])
  for (const tip of tips) context.warn(warningOf('vue-warning', tip, { file: filename }))
  const compiled = { code: result.code, map: lang === 'html' ? result.map : undefined }
  return {
    pieces: await linkAssets(component, compiled, external ?? inputOf(component)),
    multiRoot: !!result.multiRoot,
  }
}

function textOf({ filename, source, template }: Vue.SFCDescriptor, external?: Input): TemplateText {
  if (external) return { file: external.file, start: 0, written: external.code, given: external.code }
  const { start, end } = template!.loc
  const written = source.slice(start.offset, end.offset)
  return { file: filename, start: start.offset, written, given: template!.content }
}

// The modules that a component's blocks become. Each is made from the component's text alone, so
// it loads just the same when the component itself came from the cache.
import type { CodeResult, PluginContext, SourceMap } from '../../src/index.ts'
import { componentOf } from '../components/parts.ts'
import {
  composeMaps,
  errorOf,
  fail,
  locateOffset,
  messageOf,
  queryOf,
  readText,
  withoutQuery,
} from '../kit.ts'
import { type Component, parseComponent, type Tools } from './component.ts'
import { customBlockLoader } from './custom-blocks.ts'
import { blockMap, inputOf, joinCode } from './mapped-code.ts'
import { isProduction, optionsOf } from './options.ts'
import type { Input } from './problems.ts'
import { compileScript, scriptLoader } from './script.ts'
import { compileTemplate } from './template.ts'

/** `input` is the text of the part's component. */
export async function loadPart(
  tools: Tools,
  context: PluginContext,
  id: string,
  input: { code: string; map?: SourceMap },
): Promise<CodeResult> {
  const query = queryOf(id)
  const type = query.get('type')
  const componentId = componentOf(id)
  const component = await parseComponent(tools, context, input.code, componentId, () => input.map)
  const { descriptor } = component
  if (type === 'template')
    return descriptor.template ? loadTemplate(component) : { code: '', isCompiled: true }

  const blocks = type === 'style' ? descriptor.styles : descriptor.customBlocks
  const block = type === 'script' ? descriptor.script : blocks[Number(query.get('index'))]
  // In dev, a part may be asked for once more after its block was deleted.
  const result = {
    code: block?.content ?? '',
    map: block && !block.src ? toUserFiles(component, blockMap(component, block)) : undefined,
  }
  return type === 'style' ? result : { ...result, loader: customBlockLoader(id) }
}

async function loadTemplate(component: Component): Promise<CodeResult> {
  const { src } = component.descriptor.template!
  const external = src ? await readExternal(component, src) : undefined
  const script = await compileScript(component)
  const { pieces, multiRoot } = await compileTemplate(component, script?.bindings, external)
  if (component.vapor) pieces.push({ code: `export const multiRoot = ${multiRoot}` })
  const { code, map } = joinCode(pieces, external ?? inputOf(component))
  return {
    code,
    map: external ? map : toUserFiles(component, map),
    loader: scriptLoader(component)?.startsWith('ts') ? 'ts' : 'js',
    isCompiled: true,
  }
}

async function readExternal({ context, id, descriptor }: Component, src: string): Promise<Input> {
  const resolved = await context.resolve(src, id)
  if (!resolved || resolved.external) {
    const { code, message, notes } = context.explainUnresolved(src, id)
    const start = descriptor.source.indexOf(src)
    fail(code, message, {
      location: locateOffset(descriptor.filename, descriptor.source, start, start + src.length),
      notes,
    })
  }
  context.addWatchFile(resolved.id)
  return { file: resolved.id, code: readText(resolved.id) }
}

function toUserFiles({ descriptor, inputMap }: Component, map: SourceMap): SourceMap {
  const own = { ...map, sources: [descriptor.filename], sourcesContent: [descriptor.source] }
  const input = inputMap()
  return input ? composeMaps([input, own]) : own
}

/** Applies `scoped` and `v-bind()` to a block that is plain CSS by now. */
export async function scopeStyle(
  tools: Tools,
  context: PluginContext,
  { code, id, scopeId }: { code: string; id: string; scopeId: string },
): Promise<CodeResult> {
  const sfc = await tools.loadCompiler(context, id)
  const filename = withoutQuery(id)
  const result = await sfc.compileStyleAsync({
    ...optionsOf(context.config).style,
    source: code,
    filename,
    id: `data-v-${scopeId}`,
    scoped: queryOf(id).has('scoped'),
    isProd: isProduction(context.config),
    postcssOptions: { map: { from: filename, inline: false, annotation: false, prev: false } },
  })
  const [error]: (Error & { reason?: string; line?: number; column?: number })[] = result.errors
  if (error) {
    const position = error.line ? { line: error.line, column: (error.column ?? 1) - 1 } : undefined
    context.error(errorOf('vue-error', error.reason ?? messageOf(error), { file: filename }), position)
  }
  return { code: result.code, map: { ...(result.map as SourceMap | undefined), sources: [filename] } }
}

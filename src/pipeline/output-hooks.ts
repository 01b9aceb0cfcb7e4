// The hooks that pass the text of a chunk or a page from one plugin to the next.
import type { SourceMap } from '../base/sourcemap/source-map.ts'
import type { RenderedChunk } from '../build/emit/output.ts'
import { callHook } from './call-hook.ts'
import { guessMap, transformedMap } from './hook-maps.ts'
import { toCodeResult, wrongShape } from './hook-results.ts'
import type { HtmlPage, OutputOptions } from './plugin.ts'
import type { PipelineState } from './state.ts'

export async function renderChunk(
  state: PipelineState,
  original: string,
  chunk: RenderedChunk,
  options: OutputOptions,
): Promise<{ code: string; maps: SourceMap[] }> {
  const file = chunk.fileName
  const maps: SourceMap[] = []
  let code = original
  const replace = (next: string, given?: Partial<SourceMap> | string | null): void => {
    if (next === code) return
    if (options.sourcemap && given !== null) {
      const map = given ? transformedMap(given, file, code) : guessMap(file, code, next)
      if (map) maps.push(map)
    }
    code = next
  }

  const above = await collectAddons(state, ['banner', 'intro'], chunk)
  const below = await collectAddons(state, ['outro', 'footer'], chunk)
  replace([...above, code, ...below].join('\n'))
  for (const hook of state.hooks('renderChunk')) {
    if (hook.matchesCode && !hook.matchesCode(code)) continue
    await callHook(
      state,
      hook,
      { file: chunk.facadeModuleId ?? undefined },
      [code, chunk, options],
      (returned) => {
        const result = toCodeResult(returned)
        if (typeof result?.code === 'string') replace(result.code, result.map)
      },
    )
  }
  return { code, maps }
}

async function collectAddons(state: PipelineState, names: string[], chunk: RenderedChunk): Promise<string[]> {
  const texts: string[] = []
  for (const hook of names.flatMap((name) => state.hooks(name))) {
    const text = await callHook(state, hook, {}, [chunk], toText)
    if (text) texts.push(text)
  }
  return texts
}

export async function transformHtml(
  state: PipelineState,
  stage: 'pre' | 'post',
  original: string,
  page: HtmlPage,
): Promise<string> {
  let html = original
  for (const hook of state.hooks('transformHtml')) {
    if ((hook.order === 'pre') !== (stage === 'pre') || hook.matchesId?.(page.file) === false) continue
    html = (await callHook(state, hook, { file: page.file }, [html, page], toText)) ?? html
  }
  return html
}

function toText(result: unknown): string | undefined {
  if (result === null || result === undefined) return undefined
  return typeof result === 'string' ? result : wrongShape(result, 'a string')
}

// The hooks that pass the text of a chunk or a page from one plugin to the next.
import type { RenderedChunk } from '../emit/output.ts'
import type { SourceMap } from '../sourcemap/source-map.ts'
import { callStep } from './call-step.ts'
import { toCodeResult, wrongShape } from './hook-results.ts'
import { guessMap, transformedMap } from './hook-maps.ts'
import type { HtmlPage, OutputOptions } from './plugin.ts'
import type { Runner } from './runner.ts'

export async function renderChunk(
  runner: Runner,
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

  const above = await collectAddons(runner, ['banner', 'intro'], chunk)
  const below = await collectAddons(runner, ['outro', 'footer'], chunk)
  replace([...above, code, ...below].join('\n'))
  for (const step of runner.steps('renderChunk')) {
    if (step.matchesCode && !step.matchesCode(code)) continue
    await callStep(
      runner,
      step,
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

async function collectAddons(runner: Runner, hooks: string[], chunk: RenderedChunk): Promise<string[]> {
  const texts: string[] = []
  for (const step of hooks.flatMap((hook) => runner.steps(hook))) {
    const text = await callStep(runner, step, {}, [chunk], toText)
    if (text) texts.push(text)
  }
  return texts
}

export async function transformHtml(
  runner: Runner,
  stage: 'pre' | 'post',
  original: string,
  page: HtmlPage,
): Promise<string> {
  let html = original
  for (const step of runner.steps('transformHtml')) {
    if ((step.order === 'pre') !== (stage === 'pre') || step.matchesId?.(page.file) === false) continue
    html = (await callStep(runner, step, { file: page.file }, [html, page], toText)) ?? html
  }
  return html
}

function toText(result: unknown): string | undefined {
  if (result === null || result === undefined) return undefined
  return typeof result === 'string' ? result : wrongShape(result, 'a string')
}

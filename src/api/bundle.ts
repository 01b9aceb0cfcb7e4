import { type Diagnostic, fail } from '../base/diagnostics/diagnostic.ts'
import { isObject } from '../base/files/json.ts'
import { type MemoryFiles, withMemoryFiles } from '../base/files/memory.ts'
import { absolutePath } from '../base/files/paths.ts'
import type { SourceMap } from '../base/sourcemap/source-map.ts'
import { createBundle } from '../build/bundle.ts'
import type { OutputBundle } from '../build/emit/output.ts'
import { realPathOf } from '../config/entries.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import { openProject } from '../project/open-project.ts'
import { type InlineConfig, projectOptions } from './inline-config.ts'

export type Sources = Record<string, string | Uint8Array> | Map<string, string | Uint8Array>

export interface BundleResult {
  /** The first entry's script, its map and its styles. What it does not have is empty. */
  code: string
  map: SourceMap | null
  css: string
  /** Every output, by its path. */
  files: Record<string, string | Uint8Array>
  warnings: Diagnostic[]
}

export async function bundle(sources: Sources, options: InlineConfig = {}): Promise<BundleResult> {
  if (!isObject(sources)) fail('invalid-argument', 'bundle() takes the sources as { path: contents }')
  const list = sources instanceof Map ? [...sources] : Object.entries(sources)
  const entry = options.entry ?? defaultEntry(list.map(([path]) => path))
  return withSources(list, { ...options, entry }, bundleInMemory)
}

function defaultEntry(paths: string[]): string {
  const entry =
    paths.find((path) => /^(?:\.?\/)?index\.html$/.test(path)) ??
    paths.find((path) => /^(?:\.?\/)?(?:src\/)?(?:main|index)\.[cm]?[jt]sx?$/.test(path)) ??
    paths[0]
  return entry ?? fail('no-entry', 'bundle() was given no sources')
}

/** Opens a project in which the sources lie over the files on disk, for as long as `work` takes. */
export function withSources<Result>(
  sources: [path: string, contents: string | Uint8Array][],
  config: InlineConfig,
  work: (pipeline: Pipeline) => Promise<Result>,
): Promise<Result> {
  const { cwd } = projectOptions('build', config)
  const place = (path: string): string => realPathOf(absolutePath(realPathOf(cwd), path))
  const files: MemoryFiles = new Map()
  for (const [path, contents] of sources) {
    if (typeof contents !== 'string' && !(contents instanceof Uint8Array)) {
      fail('invalid-argument', `The contents of "${path}" must be a string or a Uint8Array`)
    }
    files.set(place(path), Buffer.from(contents))
  }
  const locate = (path: string): string => (files.has(place(path)) ? place(path) : path)
  const project = projectOptions('build', {
    ...config,
    entry: mapEntries(config.entry, locate),
    cache: false,
  })
  return withMemoryFiles(files, async () => work(await openProject(project)))
}

function mapEntries(entry: InlineConfig['entry'], change: (path: string) => string): InlineConfig['entry'] {
  // What is no path is left for the config's checks to name.
  const changePath = (path: string): string => (typeof path === 'string' ? change(path) : path)
  if (Array.isArray(entry)) return entry.map(changePath)
  if (!isObject(entry)) return entry && changePath(entry)
  return Object.fromEntries(Object.entries(entry).map(([name, path]) => [name, changePath(path)]))
}

export async function bundleInMemory(pipeline: Pipeline): Promise<BundleResult> {
  const { bundle: outputs, warnings } = await createBundle(pipeline)
  const files = Object.fromEntries(
    Object.entries(outputs).map(([path, output]) => [
      path,
      output.type === 'chunk' ? output.code : output.source,
    ]),
  )
  return { ...firstEntry(pipeline, outputs), files, warnings }
}

function firstEntry({ config }: Pipeline, outputs: OutputBundle): Pick<BundleResult, 'code' | 'map' | 'css'> {
  const entries = Object.values(outputs).filter((output) => output.isEntry)
  const chunks = entries.filter((output) => output.type === 'chunk')
  const chunk = chunks.find(({ name }) => name === config.entries[0]?.name) ?? chunks[0]
  const styles = chunk
    ? [...chunk.viteMetadata.importedCss].map((path) => outputs[path])
    : entries.slice(0, 1)
  const css = styles
    .map((style) => (style?.type === 'asset' ? Buffer.from(style.source).toString() : ''))
    .join('\n')
  return { code: chunk?.code ?? '', map: chunk?.map ?? null, css }
}

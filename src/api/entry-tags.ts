import { fail } from '../base/diagnostics/diagnostic.ts'
import { didYouMean } from '../base/diagnostics/suggestion.ts'
import { encodePath } from '../base/files/paths.ts'
import type { Manifest, ManifestRecord } from '../build/emit/output.ts'
import { type Attributes, scriptTag, startTag } from '../html/tags.ts'

export interface EntryTagOptions {
  /** The public URL of `outdir`. Default: `/`. */
  base?: string
  /** The build's format. An `iife` is loaded as a deferred classic script. */
  format?: 'esm' | 'iife'
  /** Adds each file's `integrity`, for which another origin must allow CORS. */
  integrity?: boolean
  nonce?: string
}

/** The HTML that loads one or more entries, each given by its manifest key or its name. */
export function entryTags(
  manifest: Manifest,
  entry: string | string[],
  options: EntryTagOptions | string = {},
): string {
  const { base = '/', format, integrity, nonce } = typeof options === 'string' ? { base: options } : options
  const url = (file: string): string => base.replace(/(?<=[^/])$/, '/') + encodePath(file)
  const checks = (file: string): Attributes => {
    const hash = integrity && Object.values(manifest).find((record) => record.file === file)?.integrity
    return { integrity: hash, crossorigin: Boolean(hash), nonce }
  }

  const styles = new Set<string>()
  const preloads = new Set<string>()
  const scripts = new Set<string>()
  for (const name of [entry].flat()) {
    const record = findEntry(manifest, name)
    for (const file of record.css ?? []) styles.add(file)
    for (const key of record.imports ?? []) preloads.add(findEntry(manifest, key).file)
    if (record.file.endsWith('.css')) styles.add(record.file)
    else scripts.add(record.file)
  }

  const link = (rel: string, file: string): string =>
    startTag('link', { rel, href: url(file), ...checks(file) })
  const kind = format === 'iife' ? { defer: true } : { type: 'module' }
  return [
    ...[...styles].map((file) => link('stylesheet', file)),
    ...[...preloads].map((file) => link('modulepreload', file)),
    ...[...scripts].map((file) => scriptTag({ ...kind, src: url(file), ...checks(file) })),
  ].join('\n')
}

function findEntry(manifest: Manifest, name: string): ManifestRecord {
  const key = name.replace(/^\.?\//, '')
  if (Object.hasOwn(manifest, key)) return manifest[key]
  const entries = Object.entries(manifest).filter(([, record]) => record.isEntry)
  const named = entries.find(([, record]) => record.name === name)
  if (named) return named[1]
  const keys = entries.map(([entryKey]) => entryKey)
  return fail('unknown-entry', `The manifest has no entry "${name}"`, {
    notes: [...didYouMean(key, keys), `Its entries are: ${keys.join(', ')}.`],
  })
}

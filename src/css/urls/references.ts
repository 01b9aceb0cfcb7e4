// Finds the files that `url()` and `@import` name.
import { isAbsolute } from 'node:path'
import { findPublicFile, folderOf, isExistingFile, spellingsOf, splitUrl } from '../../assets/file-url.ts'
import { type Diagnostic, errorOf } from '../../base/diagnostics/diagnostic.ts'
import { absolutePath, encodePath, relativePath, withoutQuery } from '../../base/files/paths.ts'
import type { Place, StyleJob } from '../job.ts'
import { NEEDS_VERSION_3, VERSION_3_SHEET } from '../tailwind/versions.ts'
import { isRemoteUrl } from './url-tokens.ts'

export type ReferenceKind = 'url' | 'style'

export type Reference =
  | { kind: 'file' | 'public'; file: string; suffix: string }
  | { kind: 'remote' }
  | { kind: 'missing' }

/** The path that a URL names if it is taken for a relative one, and its `?query#fragment`. */
export function nearbyFile(folder: string, url: string): { file: string; suffix: string } {
  const { path, query, fragment } = splitUrl(url.trim())
  return { file: absolutePath(folder, `./${spellingsOf(path)[0]}`), suffix: query + fragment }
}

export async function findReference(
  job: StyleJob,
  url: string,
  importer: string,
  kind: ReferenceKind,
): Promise<Reference> {
  const { context } = job
  // Where a rule needs a file, "#x" is one of the package's own `imports`.
  if (isRemoteUrl(url) && !(kind === 'style' && url[0] === '#')) return { kind: 'remote' }
  const { path, fragment } = splitUrl(url.trim())
  const isRootPath = path[0] === '/'
  const nearby = nearbyFile(isRootPath ? context.config.root : folderOf(job.context, importer), url)
  const publicFile = isRootPath ? findPublicFile(context, path) : undefined
  if (publicFile) return { kind: 'public', file: publicFile, suffix: nearby.suffix }

  // Whatever is found instead, this file would win if it were made.
  context.addWatchFile(nearby.file)
  const readings = [
    { specifier: path, suffix: nearby.suffix },
    // Stylesheets written for webpack mark packages and aliases with "~".
    { specifier: /^~[^/]/.test(path) ? path.slice(1) : '', suffix: nearby.suffix },
    // People also write the "#" of a file's name as it is.
    { specifier: fragment && path + fragment, suffix: '' },
  ]
  for (const { specifier, suffix } of readings) {
    const found = specifier ? await context.resolve(specifier, importer, { kind }) : null
    if (found?.external) return { kind: 'remote' }
    const file = found && withoutQuery(found.id)
    if (file && isExistingFile(file) && !isScriptInstead(file, specifier))
      return { kind: 'file', file, suffix }
  }
  return { kind: isRootPath ? 'remote' : 'missing' }
}

/** A package that has no stylesheet resolves to its main script. */
function isScriptInstead(file: string, specifier: string): boolean {
  const extension = /\.[cm]?[jt]sx?$/.exec(file)?.[0]
  return extension !== undefined && !specifier.endsWith(extension)
}

/** The URL of a file as a stylesheet in `folder` would write it. */
export function relativeUrl(folder: string, file: string): string {
  const path = encodePath(relativePath(folder, file))
  return path.startsWith('../') || isAbsolute(path) ? path : `./${path}`
}

/** The URL of a file in `publicDir`, which is copied as it is. */
export function publicUrl({ context }: StyleJob, file: string): string {
  const { command, base, publicDir = '' } = context.config
  const fileName = relativePath(publicDir, file)
  // In dev, the page may be a backend's, so the server adds its own origin to the ref.
  if (command === 'build' && base?.[0] !== '.') return (base ?? '/') + encodePath(fileName)
  return `__VOLT_FILE_${context.emitFile({ type: 'asset', fileName, originalFileName: file })}__`
}

export function missingReference(
  { context }: StyleJob,
  url: string,
  importer: string,
  kind: ReferenceKind,
  place: Place,
): Diagnostic {
  if (VERSION_3_SHEET.test(url))
    return errorOf('unresolved-import', `Cannot find "${url}"`, { ...place, notes: [NEEDS_VERSION_3] })
  const { code, message, notes = [] } = context.explainUnresolved(splitUrl(url).path || url, importer, kind)
  const hint = 'If the backend serves it, list it under `external` or start its URL with "/".'
  return errorOf(code, message, { ...place, notes: kind === 'url' ? [...notes, hint] : notes })
}

// Finds and reads the files that Sass and Less import, so that aliases, packages and encodings work in them.
import { posix } from 'node:path'
import { folderOf, isExistingFile } from '../../assets/file-url.ts'
import { absolutePath, isFileId, withoutQuery } from '../../base/files/paths.ts'
import { readText } from '../../base/files/text.ts'
import { realPathOf } from '../../config/entries.ts'
import type { MaybePromise, SyncResolve } from '../../pipeline/plugin.ts'
import { applyAliases } from '../../resolve/aliases.ts'
import { createFileTree } from '../../resolve/file-tree.ts'
import { createManifests, packageHolders, splitPackageName } from '../../resolve/manifests.ts'
import { hasExports, mapTargets } from '../../resolve/packages.ts'
import type { InputKind } from '../../resolve/resolution.ts'
import type { StyleJob } from '../job.ts'
import { assembleSheet, type Sheet } from '../sheet.ts'

export interface Partials {
  /** The stylesheet to compile, with `additionalData`, and the path under which the compiler knows it. */
  root: Sheet
  rootFile: string
  /** All that was read, by path. */
  sheets: Map<string, Sheet>
  findPath(path: string, fromImport?: boolean): string | undefined
  /** Through aliases and packages. */
  findNamed(specifier: string, importer: string, fromImport?: boolean): string | undefined
  read(file: string): Sheet
  /** Runs the compiler, which may call `findNamed` meanwhile, and perhaps runs it again. */
  compile<Result>(run: () => MaybePromise<Result>): Promise<Result>
}

export interface Dialect {
  /** The package.json field and export condition that name its sources. */
  field: 'sass' | 'less' | 'stylus'
  /** The file names that an import's path may stand for, in the order to try them. `fromImport` is Sass's. */
  spellings(path: string, fromImport?: boolean): string[]
}

type AdditionalData = string | ((source: string, file: string) => unknown)

export async function createPartials(
  job: StyleJob,
  sheet: Sheet,
  { field, spellings }: Dialect,
  additionalData?: unknown,
): Promise<Partials> {
  const { context } = job
  const { config } = context
  const rootFile = isFileId(sheet.id)
    ? withoutQuery(sheet.id)
    : `${folderOf(job.context, sheet.id)}/virtual.${field}`
  const root = await withAdditionalData(sheet, rootFile, additionalData as AdditionalData | undefined)
  const sheets = new Map([[rootFile, root]])
  let resolve: SyncResolve

  function findPath(path: string, fromImport?: boolean): string | undefined {
    return spellings(absolutePath(path), fromImport).find((file) => {
      context.addWatchFile(file)
      return isExistingFile(file)
    })
  }

  function findNamed(written: string, importer: string, fromImport?: boolean): string | undefined {
    for (const name of new Set([written, written.replace(/^(?:~(?!\/)|pkg:)/, '')])) {
      const aliased = applyAliases(config.aliases, name)
      const file = isFileId(aliased) ? findPath(aliased, fromImport) : undefined
      if (file) return file
      for (const specifier of [name, ...spellings(name, fromImport)]) {
        const id = resolve(specifier, importer, field as InputKind)
        if (id && spellings(id).includes(id)) return findPath(id, fromImport)
      }
      for (const path of exportedPaths(job, name, importer)) {
        const partial = findPath(path, fromImport)
        if (partial) return partial
      }
    }
    return undefined
  }

  return {
    root,
    rootFile,
    sheets,
    findPath,
    findNamed,
    read(file) {
      context.addWatchFile(file)
      if (!sheets.has(file)) sheets.set(file, { id: file, code: readText(file) })
      return sheets.get(file)!
    },
    compile: (run) =>
      context.withSyncResolve((given) => {
        resolve = given
        return run()
      }),
  }
}

/**
 * The paths to which a package's `exports` lead, whether or not a file has just that name: with
 * `"./scss/*": "./src/*.scss"`, "kit/scss/tones" may be `src/_tones.scss`.
 */
function exportedPaths({ context }: StyleJob, specifier: string, importer: string): string[] {
  const [name, subpath] = splitPackageName(specifier)
  const manifests = createManifests(createFileTree())
  for (const holder of packageHolders(posix.dirname(importer), context.config.resolveDirs)) {
    const manifest = manifests.at(`${holder}/${name}`)
    if (!manifest) continue
    context.addWatchFile(manifest.file)
    const targets = hasExports(manifest) ? mapTargets(manifest, subpath) : []
    return targets.map((target) => absolutePath(realPathOf(manifest.folder), target))
  }
  return []
}

async function withAdditionalData(sheet: Sheet, file: string, data?: AdditionalData): Promise<Sheet> {
  if (!data) return sheet
  const given = typeof data === 'string' ? `${data}\n${sheet.code}` : await data(sheet.code, file)
  const code = typeof given === 'string' ? given : (given as { content: string }).content
  const start = code.lastIndexOf(sheet.code)
  if (start === -1) return { id: sheet.id, code }
  const after = code.slice(start + sheet.code.length)
  return assembleSheet(sheet, [code.slice(0, start), { sheet, start: 0, end: sheet.code.length }, after])
}

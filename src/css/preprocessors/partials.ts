// Finds and reads the files that Sass and Less import, so that aliases, packages and encodings work in them.
import { posix } from 'node:path'
import { isExistingFile } from '../../assets/file-url.ts'
import { absolutePath, isFileId } from '../../base/files/paths.ts'
import { readText } from '../../base/files/text.ts'
import type { MaybePromise } from '../../base/maybe-promise.ts'
import { realPathOf } from '../../config/entries.ts'
import type { SyncResolve } from '../../pipeline/plugin.ts'
import { applyAliases } from '../../resolve/aliases.ts'
import { createFileTree } from '../../resolve/file-tree.ts'
import { createManifests, packageHolders, splitPackageName } from '../../resolve/manifests.ts'
import { hasExports, mapTargets } from '../../resolve/packages.ts'
import type { InputKind } from '../../resolve/resolution.ts'
import { fileOfSheet, type StyleJob } from '../job.ts'
import type { Sheet } from '../sheet.ts'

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

export function createPartials(job: StyleJob, root: Sheet, { field, spellings }: Dialect): Partials {
  const { context } = job
  const { config } = context
  const rootFile = fileOfSheet(job, root, field)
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
      // The root may be one block of its file, whose other parts do not matter.
      if (file !== rootFile) context.addWatchFile(file)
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

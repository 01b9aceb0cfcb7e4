// Which tsconfig covers a file, and what it says about resolving and compiling it.
import { VoltError } from '../base/diagnostics/diagnostic.ts'
import type { JsonObject } from '../base/files/json.ts'
import { absolutePath, extensionOf, isInPackage, isInside } from '../base/files/paths.ts'
import { escapeRegExp, globSource, matchStar } from '../base/wildcards.ts'
import { childOf, parentOf } from './file-tree.ts'
import type { PackageDisk } from './packages.ts'
import type { TsOptions } from './resolution.ts'
import { type PathList, readTsconfig, stringsOf, type TsconfigFile } from './tsconfig-file.ts'

export interface Tsconfig {
  file: string
  options: TsOptions
  baseUrl?: string
  /** In the order to try them, with absolute targets. */
  paths: { pattern: string; targets: string[] }[]
  references: string[]
  covers(file: string): boolean
}

/** Gives the tsconfig of a file. Packages have none: theirs speak of sources that were compiled long ago. */
export function createTsconfigFinder(
  disk: PackageDisk,
  followsVite = false,
): (file: string) => Tsconfig | undefined {
  const byFile = new Map<string, Tsconfig | undefined>()
  const byFolder = new Map<string, Tsconfig[]>()
  /** A reference may be to another app of a workspace, whose packages are not installed. */
  const broken = new Map<string, VoltError>()

  function load(file: string): Tsconfig | undefined {
    if (!byFile.has(file)) {
      const read = readTsconfig(disk, file)
      byFile.set(file, read && interpret(file, read, followsVite))
    }
    return byFile.get(file)
  }

  function loadReference(file: string): Tsconfig | undefined {
    try {
      return broken.has(file) ? undefined : load(file)
    } catch (error) {
      if (!(error instanceof VoltError)) throw error
      broken.set(file, error)
      return undefined
    }
  }

  /** Throws for a file that no sound tsconfig covers, and a broken one may. */
  function refuseIfBroken(file: string, all: Tsconfig[]): void {
    if (broken.size === 0 || all[0].covers(file)) return
    for (const reference of all.flatMap(({ references }) => references))
      if (broken.has(reference) && isInside(parentOf(reference)!, file)) throw broken.get(reference)
  }

  /** The nearest tsconfig, then all that it refers to. */
  function candidates(folder: string | undefined): Tsconfig[] {
    if (folder === undefined) return []
    let found = byFolder.get(folder)
    if (found) return found
    const own = load(childOf(folder, 'tsconfig.json')) ?? load(childOf(folder, 'jsconfig.json'))
    found = own ? withReferences(own) : candidates(parentOf(folder))
    byFolder.set(folder, found)
    return found
  }

  function withReferences(root: Tsconfig): Tsconfig[] {
    const all = new Set([root])
    for (const { references } of all) {
      for (const referenced of references.map(loadReference)) if (referenced) all.add(referenced)
    }
    return [...all]
  }

  return (file) => {
    if (isInPackage(file)) return undefined
    const all = candidates(parentOf(file))
    if (all.length === 0 || all[0].references.length === 0) return all[0]
    const covering = (path: string): Tsconfig | undefined =>
      all.find((tsconfig, index) => index > 0 && tsconfig.covers(path))
    // A list such as "src/**/*.ts" also speaks for the scripts and components beside those files.
    const found = covering(file) ?? covering(`${file.slice(0, file.length - extensionOf(file).length)}.ts`)
    if (!found) refuseIfBroken(file, all)
    return found ?? all[0]
  }
}

/** The paths that `paths` offers for a specifier. As in TypeScript, only the best pattern counts. */
export function mappedPaths(tsconfig: Tsconfig, specifier: string): string[] {
  for (const { pattern, targets } of tsconfig.paths) {
    const star = matchStar(pattern, specifier)
    if (star !== undefined) return targets.map((target) => absolutePath(target.replace('*', () => star)))
  }
  return []
}

function interpret(file: string, read: TsconfigFile, followsVite: boolean): Tsconfig {
  const home = parentOf(file)!
  const place = (folder: string, path: string): string =>
    absolutePath(
      folder,
      path.replace('${configDir}', () => home),
    )
  const baseUrl = read.baseUrl && place(read.baseUrl.folder, read.baseUrl.value)
  const prefixLength = (pattern: string): number => (pattern.includes('*') ? pattern.indexOf('*') : 1e6)
  const paths = Object.entries(read.paths?.value ?? {})
    .sort(([a], [b]) => prefixLength(b) - prefixLength(a))
    .map(([pattern, targets]) => ({
      pattern,
      targets: stringsOf(targets)
        .filter((target) => !target.endsWith('.d.ts'))
        .map((target) => place(baseUrl ?? read.paths!.folder, target)),
    }))

  const matcher = ({ folder, value }: PathList = { folder: home, value: [] }): RegExp => {
    const sources = value.map((glob) => {
      const [, fixed, wild] = /^([^*?]*)(.*)$/s.exec(place(folder, glob))!
      return escapeRegExp(fixed) + globSource(wild)
    })
    return new RegExp(`^(?:${sources.join('|') || '(?!)'})(?:/|$)`)
  }
  const listed = matcher(read.files)
  const included = matcher(read.include ?? (read.files ? undefined : { folder: home, value: ['.'] }))
  const excluded = matcher(read.exclude)
  return {
    file,
    options: compileOptions(read.compilerOptions, followsVite),
    baseUrl,
    paths,
    references: read.references,
    covers: (path) => listed.test(path) || (included.test(path) && !excluded.test(path)),
  }
}

function compileOptions(options: JsonObject, followsVite: boolean): TsOptions {
  const text = (key: string): string | undefined =>
    typeof options[key] === 'string' ? options[key] : undefined
  const flag = (key: string): boolean | undefined =>
    typeof options[key] === 'boolean' ? options[key] : undefined
  // With no target, Vite assumes an old one, as TypeScript long did.
  const target = text('target') ?? (followsVite ? 'es5' : 'esnext')
  const predatesClassFields = /^es(?:[356]|201\d|202[01])$/i.test(target)
  const keepsImports =
    flag('preserveValueImports') || /^(?:preserve|error)$/.test(text('importsNotUsedAsValues') ?? '')
  return {
    jsx: text('jsx')?.toLowerCase(),
    jsxImportSource: text('jsxImportSource'),
    jsxFactory: text('jsxFactory'),
    jsxFragmentFactory: text('jsxFragmentFactory'),
    experimentalDecorators: flag('experimentalDecorators'),
    emitDecoratorMetadata: flag('emitDecoratorMetadata'),
    useDefineForClassFields: flag('useDefineForClassFields') ?? !predatesClassFields,
    verbatimModuleSyntax: flag('verbatimModuleSyntax') ?? (keepsImports || undefined),
  }
}

// One tsconfig.json, with what it extends folded in.
import { fail } from '../base/diagnostics/diagnostic.ts'
import { locateOffset } from '../base/diagnostics/location.ts'
import { isObject, parseJsonObject, type JsonObject } from '../base/files/json.ts'
import { absolutePath, isFileId, isInside, relativePath } from '../base/files/paths.ts'
import { parentOf } from './file-tree.ts'
import { resolvePackage, type PackageDisk } from './packages.ts'
import type { Rules } from './probe.ts'

/** Each path setting comes with the folder that it is relative to: that of the file that set it. */
export interface TsconfigFile {
  compilerOptions: JsonObject
  baseUrl?: { folder: string; value: string }
  paths?: { folder: string; value: JsonObject }
  files?: PathList
  include?: PathList
  exclude?: PathList
  /** Absolute. They are not inherited. */
  references: string[]
}

export interface PathList {
  folder: string
  value: string[]
}

const PACKAGE_RULES: Rules = {
  extensions: ['.json'],
  mainFields: ['tsconfig'],
  conditions: ['node', 'require', 'types'],
}

export function stringsOf(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string')
}

export function readTsconfig(
  disk: PackageDisk,
  file: string,
  chain: string[] = [],
): TsconfigFile | undefined {
  const text = disk.tree.read(file)
  if (text === undefined) return undefined
  const json = parseJsonObject(file, text, 'bad-tsconfig', true)
  const folder = parentOf(file)!
  const result: TsconfigFile = { compilerOptions: {}, references: [] }

  for (const specifier of stringsOf(json.extends)) {
    const at = Math.max(0, text.indexOf(JSON.stringify(specifier)))
    const location = locateOffset(file, text, at, at + specifier.length + 2)
    const parentFile = findExtended(disk, specifier, folder)
    if (parentFile && [...chain, file].includes(parentFile)) {
      const names = [...chain, file, parentFile].map((link) => relativePath(folder, link))
      fail('tsconfig-loop', `This tsconfig extends itself: ${names.join(' → ')}`, { location })
    }
    const parent = parentFile && readTsconfig(disk, parentFile, [...chain, file])
    // A dependency comes without the tools that it was developed with.
    if (!parent && disk.resolveDirs.some((dir) => folder !== dir && isInside(dir, folder))) continue
    if (!parent) {
      const isPackage = specifier[0] !== '.' && !isFileId(specifier)
      const notes = isPackage ? ['If package.json lists that package, run `volt install`.'] : []
      fail('bad-tsconfig', `Cannot find "${specifier}", which this tsconfig extends`, { location, notes })
    }
    Object.assign(result, parent, {
      compilerOptions: { ...result.compilerOptions, ...parent.compilerOptions },
    })
  }

  const options = isObject(json.compilerOptions) ? json.compilerOptions : {}
  Object.assign(result.compilerOptions, options)
  if (typeof options.baseUrl === 'string') result.baseUrl = { folder, value: options.baseUrl }
  if (isObject(options.paths)) result.paths = { folder, value: options.paths }
  for (const key of ['files', 'include', 'exclude'] as const) {
    if (Array.isArray(json[key])) result[key] = { folder, value: stringsOf(json[key]) }
  }
  const references = Array.isArray(json.references) ? json.references.filter(isObject) : []
  result.references = stringsOf(references.map(({ path }) => path)).map((path) =>
    absolutePath(folder, path, path.endsWith('.json') ? '' : 'tsconfig.json'),
  )
  return result
}

function findExtended(disk: PackageDisk, specifier: string, folder: string): string | undefined {
  const file =
    specifier[0] === '.' || isFileId(specifier)
      ? ['', '.json', '/tsconfig.json']
          .map((suffix) => absolutePath(folder, specifier + suffix))
          .find((path) => disk.tree.kindOf(path) === 'file')
      : (resolvePackage(disk, specifier, folder, PACKAGE_RULES) ??
        resolvePackage(disk, `${specifier}/tsconfig.json`, folder, PACKAGE_RULES))
  return file && disk.tree.realPath(file)
}

import { existsSync } from 'node:fs'
import { fail } from '../diagnostics/diagnostic.ts'
import { isObject, parseJsonObject } from '../files/json.ts'
import { absolutePath } from '../files/paths.ts'
import { readText } from '../files/text.ts'

export interface PackageFile {
  path: string
  /** Packages that a dependency may fetch from git or a URL. */
  allowUrlDependencies: string[]
}

export function readPackageFile(dir: string): PackageFile | undefined {
  const path = absolutePath(dir, 'package.json')
  if (!existsSync(path)) return undefined
  const { volt } = parseJsonObject(path, readText(path), 'invalid-package-json')
  const allowed = (isObject(volt) ? volt.allowUrlDependencies : undefined) ?? []
  if (!Array.isArray(allowed) || allowed.some((name) => typeof name !== 'string')) {
    fail('invalid-package-json', '"volt.allowUrlDependencies" must be a list of package names', {
      file: path,
    })
  }
  return { path, allowUrlDependencies: allowed }
}

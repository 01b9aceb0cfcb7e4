import { existsSync } from 'node:fs'
import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser'
import { fail } from '../diagnostics/diagnostic.ts'
import { locateOffset } from '../diagnostics/location.ts'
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
  const text = readText(path)
  const errors: ParseError[] = []
  const json = parse(text, errors, { disallowComments: true })
  if (errors.length > 0) {
    fail('invalid-package-json', `package.json is not valid JSON (${printParseErrorCode(errors[0].error)})`, {
      location: locateOffset(path, text, errors[0].offset),
    })
  }
  if (json?.constructor !== Object) fail('invalid-package-json', 'package.json must hold an object', { file: path })

  const allowed: unknown = json.volt?.allowUrlDependencies ?? []
  if (!Array.isArray(allowed) || allowed.some((name) => typeof name !== 'string')) {
    fail('invalid-package-json', '"volt.allowUrlDependencies" must be a list of package names', { file: path })
  }
  return { path, allowUrlDependencies: allowed }
}

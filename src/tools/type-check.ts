// Finds the TypeScript projects of a folder, and the checker that each needs.
import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { isObject, parseJsonObject } from '../base/files/json.ts'
import { absolutePath, relativePath } from '../base/files/paths.ts'
import { statOf } from '../base/files/stamps.ts'
import { readText } from '../base/files/text.ts'
import { hasFiles, type Scope } from './check-scope.ts'
import type { Checker } from './checkers.ts'

interface TypeProject {
  file: string
  /** False where it lists only single scripts, as the one for a Vite config does. */
  mayHaveComponents: boolean
}

/** A config, and those that it refers to. One that only refers to others has nothing to check itself. */
function projectsFrom(start: string): TypeProject[] {
  const files = new Set([start])
  const projects: TypeProject[] = []
  for (const file of files) {
    const { references, files: listed, include } = parseJsonObject(file, readText(file), 'bad-tsconfig', true)
    for (const reference of Array.isArray(references) ? references.filter(isObject) : []) {
      const path = absolutePath(posix.dirname(file), String(reference.path))
      files.add(statOf(path)?.isDirectory() ? `${path}/tsconfig.json` : path)
    }
    const paths = [listed, include].flatMap((each) => (Array.isArray(each) ? each.map(String) : []))
    const isListed = listed !== undefined || include !== undefined
    if (!isListed || paths.length > 0)
      projects.push({
        file,
        mayHaveComponents: !isListed || paths.some((path) => !/\.[cm]?[jt]s$/.test(path)),
      })
  }
  return projects
}

/** Each run that the type check takes. None for a project of plain JavaScript with no config. */
export function planTypeCheck(scope: Scope): [Checker, args: string[]][] {
  const { dir } = scope
  const start = ['tsconfig.json', 'jsconfig.json'].map((name) => `${dir}/${name}`).find(existsSync)
  if (!start) {
    if (!hasFiles(scope, '**/*.{ts,tsx,mts,cts}')) return []
    fail('missing-tsconfig', `There is TypeScript in ${dir}, but no tsconfig.json to check it by`, {
      notes: ['`volt init` writes one, and keeps the files that you have.'],
    })
  }
  const [hasVue, hasSvelte] = [hasFiles(scope, '**/*.vue'), hasFiles(scope, '**/*.svelte')]
  return projectsFrom(start).flatMap(({ file, mayHaveComponents }) => {
    const path = relativePath(dir, file)
    const runs: [Checker, string[]][] = []
    if (hasVue && mayHaveComponents) runs.push(['vue-tsc', ['--project', path, '--noEmit']])
    if (hasSvelte && mayHaveComponents) runs.push(['svelte-check', ['--tsconfig', `./${path}`]])
    return runs.length > 0 ? runs : [['typescript', ['--project', path, '--noEmit']]]
  })
}

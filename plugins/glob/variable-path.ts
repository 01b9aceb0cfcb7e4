import type { Node } from 'oxc-parser'
import { isInPackage, relativePath, type ScriptEditor, withoutQuery } from '../kit.ts'
import { matchFiles, resolveFolder } from './matches.ts'

/** The files that a path with variables in it may name. */
export interface VariablePath {
  /** Files by the path that names them at run time, without the suffix. */
  files: Map<string, string>
  /** The constant `?query` or `#fragment` at the end. */
  suffix: string
}

/**
 * Matches the parts of `./pages/${name}.js`, where a variable stands for any text without a slash.
 * With no extension written, files that have one of `extensions` match. Gives nothing for a path that
 * does not start at a known folder.
 */
export async function matchVariablePath(
  { context, id }: ScriptEditor,
  parts: string[],
  extensions: string[],
): Promise<VariablePath | undefined> {
  const start = parts[0].slice(0, parts[0].lastIndexOf('/') + 1)
  const hasVariableQuery = parts.slice(0, -1).some((part) => /[?#]/.test(part.slice(1)) || part[0] === '?')
  const folder =
    hasVariableQuery || start[0] === '/' ? undefined : await resolveFolder(context, start || './', id)
  if (folder === undefined || (await context.resolve(parts.join('_'), id))?.external) return undefined

  const { escapePath } = await import('tinyglobby')
  const [suffix] = /(?:[?#].*)?$/.exec(parts.at(-1)!)!
  const text = parts.join('\0')
  const pattern = text
    .slice(start.length, text.length - suffix.length)
    .split(/\0+/)
    .map(escapePath)
    .join('*')

  const files = new Map<string, string>()
  const mayLackExtension = extensions.length > 0 && !/\.\w+$/.test(pattern)
  // Every script of a package's folder is more than anyone means.
  if (mayLackExtension && isInPackage(`${folder}/`)) return undefined
  for (const extension of mayLackExtension ? extensions : ['']) {
    const glob = { folder, pattern: pattern + extension }
    for (const file of await matchFiles(context, glob)) {
      if (file === withoutQuery(id)) continue
      const path = start + relativePath(folder, file)
      for (const key of [path, path.slice(0, path.length - extension.length)]) {
        if (!files.has(key)) files.set(key, file)
      }
    }
  }
  return { files, suffix }
}

/** Declares a function of `path` that gives the expression for that path, or else `otherwise`. */
export function addLookup(
  editor: ScriptEditor,
  { files, suffix }: VariablePath,
  expressionFor: (file: string) => string,
  otherwise: string,
): string {
  const name = editor.freshName('lookup')
  const cases = [...files].map(
    ([path, file]) => `    case ${JSON.stringify(path + suffix)}: return ${expressionFor(file)};\n`,
  )
  editor.addFunction(
    `function ${name}(path) {\n  switch (path) {\n${cases.join('')}  }\n  return ${otherwise};\n}`,
  )
  return name
}

export function warnOfNoMatch({ context, code }: ScriptEditor, path: Node): void {
  const message = `No file matches ${code.slice(path.start, path.end)}`
  const notes = ['If the path is meant for the browser to resolve, put /* @volt-ignore */ before it.']
  context.warn({ severity: 'warning', code: 'unmatched-path', message, notes }, path.start)
}

// Compiles a user's file into a function that Volt calls itself. Unlike `import()`, that takes TypeScript
// on every runtime, writes no temporary file, and runs the file afresh each time.
import { runInThisContext } from 'node:vm'
import type { ObjectExpression } from 'oxc-parser'
import { moduleRunnerTransformSync, type OxcError, transformSync } from 'oxc-transform'
import { errorOf, messageOf, type SourceLocation, VoltError } from '../base/diagnostics/diagnostic.ts'
import { locateLine, locateOffset } from '../base/diagnostics/location.ts'
import { isObject } from '../base/files/json.ts'
import { extensionOf, isInPackage } from '../base/files/paths.ts'
import { readTextIfPresent } from '../base/files/text.ts'
import { originalPosition } from '../base/sourcemap/compose.ts'
import type { SourceMap } from '../base/sourcemap/source-map.ts'
import { parseScript } from '../syntax/parse.ts'

export interface UserCode {
  isModule: boolean
  /** The keys of `scope` are in scope for the file, which may declare its own of the same names. */
  run(scope: Record<string, unknown>, self: unknown): unknown
}

/** The text of each file that was compiled, to trace errors that its functions throw later. */
const texts = new Map<string, string>()

const NON_ASCII = /[^\p{ASCII}]/u

/** With `isSync` the file's imports do not wait, so that it can be required. */
export function compileUserCode(file: string, text: string, isSync: boolean): UserCode {
  let { code } = translate(file, text, false)
  texts.set(file, text)
  const isModule = /__vite_ssr_(?:exports|import)__/.test(code)
  if (isSync) code = code.replaceAll('await __vite_ssr_import__(', '      __vite_ssr_import__(')
  const head = `${isSync ? '' : 'async '}function () {${isModule ? '"use strict"' : ''}`
  return {
    isModule,
    run(scope, self) {
      const source = `(${Object.keys(scope).join()}) => ${head}\n${code.replace(/^#!/, '//')}\n}`
      return runInThisContext(source, { filename: file })(...Object.values(scope)).call(self)
    },
  }
}

function translate(file: string, text: string, sourcemap: boolean): { code: string; maps: SourceMap[] } {
  const extension = extensionOf(file)
  const maps: SourceMap[] = []
  let code = text
  if (/ts|jsx/.test(extension)) {
    const stripped = transformSync(`file${extension}`, text, { sourcemap })
    refuseSyntax(file, text, stripped.errors)
    code = stripped.code
    maps.push(stripped.map as SourceMap)
  }
  const result = moduleRunnerTransformSync(extension === '.cjs' ? 'file.cjs' : 'file.js', code, { sourcemap })
  if (code === text) refuseSyntax(file, text, result.errors)
  return { code: result.code, maps: [...maps, result.map as SourceMap] }
}

function refuseSyntax(file: string, text: string, problems: OxcError[]): void {
  // These offsets count bytes.
  const offset = (at: number): number =>
    NON_ASCII.test(text) ? Buffer.from(text).toString('utf8', 0, at).length : at
  const errors = problems
    .filter(
      ({ severity, message }) => (severity as string) === 'Error' && !message.includes("'return' statement"),
    )
    .map(({ message, labels: [label], helpMessage }) =>
      errorOf('syntax-error', message, {
        ...(label
          ? { location: locateOffset(file, text, offset(label.start), offset(label.end)) }
          : { file }),
        notes: helpMessage ? [helpMessage] : [],
      }),
    )
  if (errors.length > 0) throw new VoltError(errors)
}

/** The innermost place in an error's stack that lies in a user's config or a file that it imports. */
export function locateThrown(error: unknown): SourceLocation | undefined {
  const stack = error instanceof Error ? (error.stack ?? '') : ''
  for (const [, name, stackLine, stackColumn] of stack.matchAll(/^\s+at (.*):(\d+):(\d+)\)?$/gm)) {
    const file = [...texts.keys()].find((known) => name.endsWith(known) && !isInPackage(known))
    if (!file) continue
    const text = texts.get(file)!
    // The first line is the function's head.
    let position: { line: number; column: number } | undefined = {
      line: +stackLine - 2,
      column: +stackColumn - 1,
    }
    for (const map of translate(file, text, true).maps.toReversed()) {
      position &&= originalPosition(map, position.line, position.column)
    }
    if (!position) continue
    const location = locateLine(file, text, position.line + 1, position.column + 1)
    return { ...location, length: /^[\w$]+/.exec(location.lineText.slice(position.column))?.[0].length ?? 1 }
  }
  return undefined
}

/** What a user's code threw, as an error that points into that code. */
export function explainThrown(error: unknown, file: string): VoltError {
  if (error instanceof VoltError) return error
  const location = locateThrown(error)
  const message = messageOf(error)
    .replace(/\(0\s?, __vite_ssr_import_\d+__\.([\w$]+)\)/g, '$1')
    .replace(/__vite_ssr_import_\d+__\./g, '')
  const name = error instanceof Error && error.name !== 'Error' ? `${error.name}: ` : ''
  return new VoltError([errorOf('config-threw', name + message, location ? { location } : { file })])
}

/**
 * The name in the outermost `{ name: '…' }` that is written around a place in a config. Bun does not say
 * who dropped a promise that was rejected, but the place of its error still tells.
 */
export function pluginAround({ file, line, column }: SourceLocation): string | undefined {
  const text = readTextIfPresent(file) ?? ''
  const offset = text.split('\n', line - 1).reduce((sum, above) => sum + above.length + 1, column - 1)
  const nameIn = (node: unknown): string | undefined => {
    if (Array.isArray(node)) return node.map(nameIn).find(Boolean)
    if (!isObject(node) || Number(node.start) > offset || Number(node.end) <= offset) return undefined
    const own = node.type === 'ObjectExpression' ? nameOf(node as unknown as ObjectExpression) : undefined
    return own ?? nameIn(Object.values(node))
  }
  try {
    return nameIn(parseScript(file, text, extensionOf(file).endsWith('ts') ? 'ts' : 'jsx').body)
  } catch {
    // The file has changed since it was loaded.
    return undefined
  }
}

function nameOf({ properties }: ObjectExpression): string | undefined {
  for (const property of properties) {
    if (property.type !== 'Property' || property.key.type !== 'Identifier' || property.key.name !== 'name')
      continue
    if (property.value.type === 'Literal' && typeof property.value.value === 'string')
      return property.value.value
  }
  return undefined
}

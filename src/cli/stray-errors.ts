// An error that nothing catches: one from a plugin's timer or listener, or a promise that it dropped.

import { fileURLToPath } from 'node:url'
import type { ObjectExpression } from 'oxc-parser'
import { locateThrown } from '../config/user-code.ts'
import { errorOf, type SourceLocation, VoltError } from '../diagnostics/diagnostic.ts'
import { locateLine } from '../diagnostics/location.ts'
import { isObject } from '../files/json.ts'
import { extensionOf, isInPackage, toPosix } from '../files/paths.ts'
import { readTextIfPresent } from '../files/text.ts'
import { messageOfProblem } from '../pipeline/problems.ts'
import { parseScript } from '../script/parse.ts'
import { pluginsThatRan } from '../vite/plugin-scope.ts'

/** `running` is the plugin that the runtime knows to be behind it. A fault of Volt's own is given back as it is. */
export function explainStray(error: unknown, running: string | undefined): unknown {
  const location = locateThrown(error) ?? locateInPackage(error)
  const plugin = running ?? (location && pluginAround(location))
  if (error instanceof VoltError || (!plugin && !location && error instanceof Error)) return error
  const packageName = location && /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(location.file)?.[1]
  const name = plugin ?? packageName
  const owner = plugin ? `the plugin "${plugin}"` : name ? `the package "${name}"` : 'the config or a plugin'
  return new VoltError([
    errorOf('plugin-error', `${name ? `[${name}] ` : ''}${messageOfProblem(error)}`, {
      location,
      notes: [`From a timer, a listener or a promise of ${owner}, where nothing caught it.`],
    }),
  ])
}

function locateInPackage(error: unknown): SourceLocation | undefined {
  const stack = error instanceof Error ? (error.stack ?? '') : ''
  for (const [, path, line, column] of stack.matchAll(/^\s+at (?:.*? \(|async )?(.+):(\d+):(\d+)\)?$/gm)) {
    const file = toPosix(path.startsWith('file:') ? fileURLToPath(path) : path)
    // Installed as a package, Volt lies among the others.
    if (!isInPackage(file) || file.includes('/node_modules/volt/')) continue
    const text = readTextIfPresent(file)
    if (text !== undefined) return locateLine(file, text, Number(line), Number(column))
  }
  return undefined
}

/**
 * Bun does not say who dropped a promise. The plugin is then the one whose object, `{ name: '…' }`,
 * is written around the place of the error.
 */
function pluginAround({ file, line, column }: SourceLocation): string | undefined {
  const text = readTextIfPresent(file) ?? ''
  const offset = text.split('\n', line - 1).reduce((sum, above) => sum + above.length + 1, column - 1)
  let found: string | undefined
  const visit = (node: unknown): void => {
    if (Array.isArray(node)) return node.forEach(visit)
    if (!isObject(node) || Number(node.start) > offset || Number(node.end) <= offset) return
    if (node.type === 'ObjectExpression') {
      const key = (node as unknown as ObjectExpression).properties.find(
        (one) => one.type === 'Property' && one.key.type === 'Identifier' && one.key.name === 'name',
      )
      const name = key?.type === 'Property' && key.value.type === 'Literal' ? key.value.value : undefined
      if (typeof name === 'string' && pluginsThatRan().has(name)) found = name
    }
    Object.values(node).forEach(visit)
  }
  try {
    visit(parseScript(file, text, extensionOf(file).endsWith('ts') ? 'ts' : 'jsx').body)
  } catch {
    // The error is then told without a name.
  }
  return found
}

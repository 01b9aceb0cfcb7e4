// A script that is named by its URL is copied, unless the copy could not run: it is TypeScript or JSX, or
// it names other files, which would not lie beside it.
import type { Node, Program } from 'oxc-parser'
import type { PluginContext, ScriptLoader } from '../../src/index.ts'
import {
  constantText,
  extensionOf,
  findNodes,
  isExistingFile,
  isImportMeta,
  isInPackage,
  isModuleUrl,
  isRelative,
  isRemote,
  NEEDS_COMPILING,
  readText,
  resolveFileUrl,
  splitUrl,
  VoltError,
} from '../kit.ts'

/** The AST of a script file. Nothing if its text has no match for `filter`, or is not valid. */
export function readScript(context: PluginContext, file: string, filter: RegExp): Program | undefined {
  const lang = /^\.[cm]?([jt]sx?)$/.exec(extensionOf(file))?.[1] as ScriptLoader | undefined
  if (!lang || !isExistingFile(file)) return undefined
  context.addWatchFile(file)
  try {
    const code = readText(file)
    return filter.test(code) ? context.parse(code, { lang }) : undefined
  } catch (error) {
    if (error instanceof VoltError) return undefined
    throw error
  }
}

/** The kind of script to bundle a file as, or nothing for one to copy. */
export async function bundlingOf(
  context: PluginContext,
  file: string,
): Promise<'module' | 'classic' | undefined> {
  if (NEEDS_COMPILING.test(file)) return 'module'
  const program = readScript(context, file, /\b(?:import|export)\b/)
  if (!program) return undefined
  const kind = program.sourceType === 'module' ? 'module' : 'classic'

  let importsFile = false
  for (const statement of program.body) {
    const specifier = 'source' in statement ? statement.source?.value : undefined
    if (specifier === undefined || /^(?:https?:|data:|\/\/)/.test(specifier)) continue
    const resolution = await context.resolve(specifier, file)
    if (resolution?.external) continue
    // Packages name scripts that are for Node too, and those must not fail the build.
    if (isInPackage(file) && !(resolution && isExistingFile(resolution.id))) return undefined
    // A bare name that nothing resolves is an import map's to explain.
    importsFile ||= resolution !== null || isRelative(specifier)
  }
  if (importsFile) return kind

  for (const [node] of findNodes(program, mayNeedVolt)) {
    if (await needsVolt(context, file, node)) return kind
  }
  return undefined
}

function mayNeedVolt(node: Node): node is Node {
  return (
    node.type === 'ImportExpression' ||
    isModuleUrl(node) ||
    isImportMeta(node, 'env') ||
    isImportMeta(node, 'glob')
  )
}

async function needsVolt(context: PluginContext, file: string, node: Node): Promise<boolean> {
  if (node.type !== 'ImportExpression' && node.type !== 'NewExpression') return !isInPackage(file)
  const path = constantText(node.type === 'ImportExpression' ? node.source : node.arguments[0])
  if (!path || isRemote(path)) return false
  if (node.type === 'NewExpression') return Boolean(await resolveFileUrl(context, splitUrl(path).path, file))
  const resolution = isInPackage(file) && !isRelative(path) ? null : await context.resolve(path, file)
  return resolution !== null && !resolution.external
}

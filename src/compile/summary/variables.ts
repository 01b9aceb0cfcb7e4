// A `var` at the top level is a symbol however deep in blocks it stands, and whether or not its branch ever runs.
import type { Node } from 'oxc-parser'
import { noteTopLevelAwait } from './references.ts'
import { declareVars, markGlobal } from './scopes.ts'
import { strictNameOf } from './sloppy.ts'
import { SiteFlag, SiteKind } from './summary.ts'
import { addSite, nameOf, replaceRange, type Walk } from './walk-state.ts'

/** Whether a `var` here would be a top-level symbol. */
function isAtTopLevel({ functionDepth, thisValue, summary }: Walk): boolean {
  return functionDepth === 0 && thisValue === 'module' && summary.format === 'esm'
}

/** Removes a branch that never runs. The variables that it declares are there all the same. */
export function dropBranch(walk: Walk, node: Node): void {
  const variables: string[] = []
  declareVars(walk, node, (_, text) => void variables.push(text))
  if (isAtTopLevel(walk)) walk.undeclaredVars.push(...variables.splice(0))
  const declaration =
    variables.length > 0 ? `var ${variables.map((text) => strictNameOf(text) ?? text).join(', ')}` : ''
  replaceRange(
    walk,
    node.start,
    node.end,
    /(?:Statement|Declaration)$/.test(node.type) ? `{${declaration}}` : ' 0',
  )
}

/** In `catch (e) { var e = 1 }` the name is the parameter's, so it stays, and the symbol needs a declaration of its own. */
function keepIfCaught(walk: Walk, text: string): void {
  const name = nameOf(walk, text)
  if (name.depth === 0) return
  markGlobal(walk, name)
  walk.undeclaredVars.push(text)
}

/** Gives the SiteFlags of the names that the declaration declares. */
export function openDeclaration(
  walk: Walk,
  node: Node & { type: 'VariableDeclaration' },
  isLoopVariable: boolean,
): number {
  const { kind, declarations, start } = node
  if (kind.endsWith('using')) walk.hasRecentSyntax = true
  if (kind === 'await using' && walk.functionDepth === 0) noteTopLevelAwait(walk)
  const isTopLevel = kind === 'var' && isAtTopLevel(walk)
  if (isTopLevel) {
    declareVars(walk, node, keepIfCaught)
    const startsWithPattern = !isLoopVariable && declarations[0].id.type !== 'Identifier'
    addSite(walk, SiteKind.VarKeyword, start, start + 'var'.length, Number(startsWithPattern))
  }
  // Such a declaration may run many times or never.
  return isTopLevel ? SiteFlag.Declares | SiteFlag.Writes : SiteFlag.Declares
}

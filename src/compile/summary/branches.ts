// Marks the branches that a constant of another module may kill. The linker decides.
import type { Node } from 'oxc-parser'
import type { Formula } from './facts.ts'
import { dependsOnSymbols, formulaOf } from './formulas.ts'
import { declareVars } from './scopes.ts'
import { namesSymbol, SITE_SIZE, SiteFlag, SiteKind } from './summary.ts'
import { addSite, addText, type Walk } from './walk-state.ts'

/** What is known of a test: its truth, or its formula. */
export type Test = boolean | Formula | undefined

const NOT_A_PLAIN_READ = SiteFlag.Writes | SiteFlag.Declares | SiteFlag.Shorthand | SiteFlag.Called

/** The formula of a test that has just been walked, if it can be known to the linker. Its sites start at `firstSite`. */
export function openTest(walk: Walk, test: Node, firstSite: number): Formula | undefined {
  const { data, length } = walk.sites
  if (length === firstSite || walk.summary.format !== 'esm') return undefined
  const formula = formulaOf(walk, test)
  if (!dependsOnSymbols(formula)) return undefined
  for (let at = firstSite; at < length; at += SITE_SIZE)
    if (namesSymbol(data, at) && !(data[at] & NOT_A_PLAIN_READ)) data[at] |= SiteFlag.InTest
  return formula
}

/** Adds the site for a branch that runs when `test` is `truth`, and gives its offset. A `var` would outlive its branch. */
export function openBranch(walk: Walk, branch: Node, test: Formula, truth: boolean): number | undefined {
  let hasVariable = false
  declareVars(walk, branch, () => void (hasVariable = true))
  if (hasVariable) return undefined
  const flags = branch.type.endsWith('Statement') ? SiteFlag.IsStatement : 0
  const text = addText(walk, JSON.stringify(truth ? test : ['!', test]))
  addSite(walk, SiteKind.Branch | flags, branch.start, branch.end, text)
  return walk.sites.length - SITE_SIZE
}

export function closeBranch({ sites }: Walk, at: number): void {
  sites.data[at + SITE_SIZE - 1] = sites.length - at - SITE_SIZE
}

function leavesFunction(node: Node | undefined): boolean {
  if (node?.type === 'BlockStatement') return leavesFunction(node.body.at(-1))
  return node?.type === 'ReturnStatement' || node?.type === 'ThrowStatement'
}

/** The test under which nothing after this statement runs, as in `if (!DEBUG) return`. */
export function exitGuardOf({ consequent }: Node & { type: 'IfStatement' }, test: Test): Test {
  return test && leavesFunction(consequent) ? test : undefined
}

// What it takes to tell that nobody ever passes a parameter: how many arguments each call has, and
// where a top-level function's parameters are.
import type { CallExpression, Function as PlainFunction } from 'oxc-parser'
import { declareLexical, declareVars } from './scopes.ts'
import { SITE_SIZE, SiteKind, siteKind, siteStart } from './summary.ts'
import { addSite, nameOf, type Walk } from './walk-state.ts'

/** Has to follow the walk of the callee at once. */
export function noteArguments({ sites }: Walk, { callee, arguments: given }: CallExpression): void {
  const at = sites.length - SITE_SIZE
  if (at < 0 || siteKind(sites.data, at) !== SiteKind.Name || siteStart(sites.data, at) !== callee.start)
    return
  if (given.every(({ type }) => type !== 'SpreadElement')) sites.data[at + 4] = given.length + 1
}

/** Adds a Parameters site if they are all plain names, and gives its offset. */
export function openParameters(
  walk: Walk,
  { params, body }: PlainFunction,
  symbol: number,
): number | undefined {
  if (params.length === 0 || params.some(({ type }) => type !== 'Identifier')) return undefined
  const [start, end] = [params[0].start, body!.start + 1]
  const hasComment = walk.summary.code.slice(start, end).includes('/')
  const [first] = body!.body
  if (hasComment || (first && 'directive' in first && first.directive)) return undefined
  addSite(walk, SiteKind.Parameters, start, end, symbol)
  return walk.sites.length - SITE_SIZE
}

/** After the walk of the function. A parameter has to stay if it gets another value, or is declared again. */
export function closeParameters(walk: Walk, { params, body }: PlainFunction, at: number): void {
  const declared: string[] = []
  const declare = (_: Walk, text: string): void => void declared.push(text)
  for (const statement of body!.body) {
    declareLexical(walk, statement, declare)
    declareVars(walk, statement, declare)
  }
  const stays = (param: PlainFunction['params'][number]): boolean =>
    param.type !== 'Identifier' || nameOf(walk, param.name).isAssigned || declared.includes(param.name)
  walk.sites.data[at + 4] = params.findLastIndex(stays) + 1
}

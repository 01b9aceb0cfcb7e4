import type { Comment, Program } from 'oxc-parser'
import { readAnnotations } from './annotations.ts'
import { divideCommonJs, followExports } from './commonjs-exports.ts'
import type { Defines } from './defines.ts'
import { declareImported } from './mixed-module.ts'
import { isStrict } from './sloppy.ts'
import { SITE_SIZE, siteEnd, SiteKind, siteKind, siteStart, type Summary } from './summary.ts'
import { summarizeTopLevel } from './top-level.ts'
import { recordUsedNames } from './usage.ts'
import { visitBody } from './walk.ts'
import { createWalk, replaceRange, type ScriptProblem, type Walk } from './walk-state.ts'

export interface Parsed {
  code: string
  program: Program
  comments: Comment[]
}

export interface Summarized {
  summary: Summary
  problems: ScriptProblem[]
  hasRecentSyntax: boolean
}

/** What a file is when it has no `import` or `export`: `either` makes it CommonJS only if it needs to be. */
export type ScriptFormat = Summary['format'] | 'either'

/** Rewrites of sloppy code can be found after the sites that follow them. */
function sortSites(sites: Int32Array): Int32Array {
  const order: number[] = []
  let isSorted = true
  for (let at = 0; at < sites.length; at += SITE_SIZE) {
    order.push(at)
    if (at > 0 && siteStart(sites, at) < siteEnd(sites, at - SITE_SIZE)) isSorted = false
  }
  if (isSorted) return sites
  order.sort((a, b) => siteStart(sites, a) - siteStart(sites, b) || siteEnd(sites, a) - siteEnd(sites, b))
  const kept: number[] = []
  let end = 0
  for (const at of order) {
    // What lies inside a dead branch went with it.
    if (siteStart(sites, at) < end) continue
    kept.push(...sites.subarray(at, at + SITE_SIZE))
    end = siteEnd(sites, at)
  }
  return Int32Array.from(kept)
}

function walkCommonJs({ code, program, comments }: Parsed, defines: Defines): Walk {
  const walk = createWalk(code, 'cjs', defines)
  const { body } = program
  walk.isSloppy = !isStrict(body)
  followExports(walk)
  declareImported(walk, body)
  visitBody(walk, body, 0)
  const first = body.find((node) => !('directive' in node && node.directive))
  const [start, end] = first ? [first.start, body.at(-1)!.end] : [0, 0]
  for (const comment of comments) {
    const isHtml = code[comment.start] !== '/'
    if (isHtml && comment.start > start && comment.end < end)
      replaceRange(walk, comment.start, comment.end, '')
  }
  const sites = sortSites(walk.sites.data.slice(0, walk.sites.length))
  walk.summary.sites = sites
  divideCommonJs(walk, body)
  for (let at = 0; at < sites.length; at += SITE_SIZE) {
    if (siteKind(sites, at) === SiteKind.ImportMeta) walk.needsModule = true
  }
  return walk
}

function isMixed(walk: Walk, { body }: Program): boolean {
  const { exports, stars, hasTopLevelAwait } = walk.summary
  if (exports.length + stars.length > 0 || hasTopLevelAwait) return false
  return (
    walk.usesCommonJsExports && !body.some((node) => node.type === 'ExportNamedDeclaration' && node.source)
  )
}

function directivesOf({ body }: Program): string[] {
  return body.flatMap((node) =>
    'directive' in node && node.directive && !/^use (?:strict|asm)$/.test(node.directive)
      ? node.directive
      : [],
  )
}

export function summarize(parsed: Parsed, defines: Defines, scriptFormat: ScriptFormat): Summarized {
  const { code, program, comments } = parsed
  const annotations = readAnnotations(code, comments)
  const hasModuleSyntax = program.body.some(
    ({ type }) => type === 'ImportDeclaration' || type.startsWith('Export'),
  )
  let walk = hasModuleSyntax || scriptFormat === 'esm' ? undefined : walkCommonJs(parsed, defines)
  const staysCommonJs =
    walk &&
    (walk.needsCommonJs || (scriptFormat === 'cjs' && !walk.needsModule)) &&
    !walk.summary.hasTopLevelAwait
  if (!walk || !staysCommonJs) {
    walk = createWalk(code, 'esm', defines)
    summarizeTopLevel(walk, program.body, annotations)
    walk.summary.sites = walk.sites.data.slice(0, walk.sites.length)
    if (scriptFormat !== 'esm' && isMixed(walk, program)) walk = walkCommonJs(parsed, defines)
  }
  recordUsedNames(walk)
  walk.summary.facts = JSON.stringify(walk.facts)
  walk.summary.hasModuleSyntax = hasModuleSyntax
  walk.summary.legalComments = annotations.legalComments
  walk.summary.directives = directivesOf(program)
  return { summary: walk.summary, problems: walk.problems, hasRecentSyntax: walk.hasRecentSyntax }
}

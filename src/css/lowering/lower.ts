import type { Warning } from 'lightningcss'
import { type Diagnostic, errorOf, fail, warningOf } from '../../base/diagnostics/diagnostic.ts'
import { isForeign, type Locator, locatorOf, type OutlinedSheet, report, type StyleJob } from '../job.ts'
import { type CssNode, isAtRule, valueOf } from '../outline.ts'
import { type Edit, editSheet, type Sheet } from '../sheet.ts'
import { licenceComments, splitList } from '../tokens.ts'
import { unknownCustomMedia } from './custom-media.ts'
import { kindOf, REFUSED_SELECTOR, runLightning } from './lightning.ts'
import { namesBrowsers } from './targets.ts'

/** What Lightning CSS does not know and leaves in the output, for the browser to judge. */
const PASSED_THROUGH = /^(?:AtRuleInvalid|InvalidMediaQuery|UnsupportedPseudo(?:Class|Element))$/
const TAILWIND_BANNER = /^\/\*! tailwindcss v(?![0-3]\.)/

/** Makes `edits`, checks the syntax, and lowers for `target`. `@namespace` rules are set apart. */
export async function lower(
  job: StyleJob,
  { sheet, nodes }: OutlinedSheet,
  edits: Edit[],
): Promise<{ sheet: Sheet; namespaces: string[] }> {
  const { target } = job.context.config
  const hacks = findHacks(sheet.code, nodes)
  if (hacks.length > 0) report(job, hackWarnings(sheet, hacks, locatorOf(job, sheet)))
  report(job, customMediaWarnings(sheet, nodes, locatorOf(job, sheet)))
  const namespaces = nodes.filter((node) => isAtRule(node, 'namespace'))
  const removals = namespaces.map(({ start, end }) => ({ start, end, text: '' }))
  const input = editSheet(sheet, [...edits, ...hacks, ...removals])

  // Tailwind's output needs browsers that have these colours, and fallbacks would double its theme.
  const lowerColors =
    namesBrowsers(target) || !licenceComments(sheet.code).some((comment) => TAILWIND_BANNER.test(comment))
  const locator = locatorOf(job, input)
  const options = { target, minify: false, sourcemap: true, lowerColors }
  const lowered = await runLightning(input, options).catch((error: Error & Partial<Warning>) => {
    if (!error.loc) throw error
    return fail('css-syntax', error.message, locator.atLine(error.loc.line - 1, error.loc.column - 1))
  })
  report(
    job,
    lowered.problems.flatMap((problem) => diagnose(problem, locator)),
  )
  return {
    sheet: lowered.sheet,
    namespaces: namespaces.map(({ start, end }) => sheet.code.slice(start, end)),
  }
}

function customMediaWarnings(sheet: Sheet, nodes: CssNode[], locator: Locator): Diagnostic[] {
  const uses = unknownCustomMedia(sheet.code, nodes)
  return uses
    .filter((use) => use === uses.find(({ name }) => name === use.name))
    .map(({ name, start, end }) =>
      warningOf('css-custom-media', `The custom media "${name}" is not defined here, so it never matches`, {
        ...locator.atOffset(start, end),
        notes: [
          `Each stylesheet is compiled alone. @import the file that has "@custom-media ${name}" in this one.`,
        ],
      }),
    )
}

/** One a file, since an old stylesheet has hundreds. */
function hackWarnings(sheet: Sheet, hacks: Edit[], locator: Locator): Diagnostic[] {
  const byFile = new Map<string | undefined, Diagnostic>()
  for (const { start, end } of hacks) {
    const place = locator.atOffset(start, end)
    const first = byFile.get(place.file)
    if (first) {
      first.notes = ['So are the others in this file.']
      continue
    }
    const hack = sheet.code
      .slice(start, end)
      .split(/[;{\n]/, 1)[0]
      .trim()
    byFile.set(
      place.file,
      warningOf('css-hack', `"${hack}" is a hack for old browsers, and is left out`, place),
    )
  }
  return [...byFile.values()]
}

function diagnose(problem: Warning, locator: Locator): Diagnostic[] {
  const { message, loc } = problem
  const kind = kindOf(problem)
  const place = locator.atLine(loc.line - 1, loc.column - 1)
  const text = plainMessage(message)
  if (PASSED_THROUGH.test(kind)) return isForeign(place) ? [] : [warningOf('css-unknown', text, place)]
  if (REFUSED_SELECTOR.test(kind))
    return [warningOf('css-selector', text, { ...place, notes: ['The rule is left out.'] })]
  const isLineComment = /^\s*\/\//.test(place.location?.lineText ?? '')
  return [
    errorOf('css-syntax', text, { ...place, notes: isLineComment ? ['CSS has only /* */ comments.'] : [] }),
  ]
}

const PUNCTUATION: Record<string, string> = {
  Semicolon: ';',
  Colon: ':',
  Comma: ',',
  CloseCurlyBracket: '}',
  CurlyBracketBlock: '{',
  CloseParenthesis: ')',
}

/** Its messages name tokens as Rust prints them: `Delim('.')`, `CloseCurlyBracket`. */
function plainMessage(message: string): string {
  return message
    .replace(/Unexpected token BadString\(.*/s, 'This string is never closed')
    .replace(/Unexpected token BadUrl\(.*/s, 'A URL with spaces, quotes or brackets in it must be quoted')
    .replace(/'?\b(?:Delim|Ident)\(['"](.*?)['"]\)'?/g, '"$1"')
    .replace(/(?<=token |got )[A-Z]\w+$/, (name) => (PUNCTUATION[name] ? `"${PUNCTUATION[name]}"` : name))
}

const PROPERTY_HACK = /^[*#+$!&=%@,./`~?<>|]-?[a-z]/i
const VALUE_HACK = /!\s*(?!important\b)[a-z]+$|\\[09]\/?\s*(?:!important)?$/i
const QUERY_HACK = /\\[09,](?![\da-f])/i

/**
 * The edits that take out the syntax which only Internet Explorer reads, as other browsers do. Lightning CSS
 * refuses some of it, drops the keyframe around some, and mends `screen\9` into a query that matches.
 */
function findHacks(code: string, nodes: CssNode[]): Edit[] {
  const edits: Edit[] = []
  for (const node of nodes) {
    if (node.kind === 'declaration' && node.parent && !node.name.startsWith('--')) {
      const isHack = PROPERTY_HACK.test(node.name) || VALUE_HACK.test(valueOf(code, node))
      if (isHack) edits.push({ start: node.start, end: node.end, text: '' })
    } else if (isAtRule(node, 'media') && QUERY_HACK.test(valueOf(code, node))) {
      const queries = splitList(valueOf(code, node)).filter((query) => !QUERY_HACK.test(query))
      edits.push(
        queries.length === 0
          ? { start: node.start, end: node.end, text: '' }
          : { start: node.valueStart, end: node.valueEnd, text: ` ${queries.join(',')} ` },
      )
    }
  }
  return edits
}

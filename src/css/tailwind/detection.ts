// Tells which stylesheets are Tailwind's and where its own come from, without loading it.
import { fail, warningOf } from '../../base/diagnostics/diagnostic.ts'
import { isInPackage } from '../../base/files/paths.ts'
import { shippedFiles } from '../../base/shipped.ts'
import type { ImportGraph, SheetSupplier } from '../imports/import-graph.ts'
import type { StyleFile } from '../imports/inline-imports.ts'
import { locatorOf, type StyleJob } from '../job.ts'
import { type CssNode, isAtRule, valueOf } from '../outline.ts'
import type { Sheet } from '../sheet.ts'
import { OPAQUE } from '../tokens.ts'
import { findInstalledTailwind, NEEDS_VERSION_3 } from './versions.ts'

const OWN_SHEET = /^tailwindcss(?:\/(index|theme|preflight|utilities)(?:\.css)?)?$/
const SHIPPED = '\0volt/tailwindcss/'

const SETUP_RULES = ['tailwind', 'theme', 'reference']
const VERSION_4_RULES = ['theme', 'reference', 'variant', 'custom-variant', 'utility', 'plugin', 'source']
const RULES = [...new Set([...SETUP_RULES, ...VERSION_4_RULES, 'apply', 'config', 'screen'])]
const FUNCTION = String.raw`(?<![\w-])(?:theme|screen|--theme|--spacing|--alpha)\(`
const MENTION = new RegExp(String.raw`@(?:${RULES.join('|')})(?![\w-])|${FUNCTION}`)
const CALL = new RegExp(`${OPAQUE}|(${FUNCTION})`, 'g')

export function isTailwindSheet(url: string): boolean {
  return OWN_SHEET.test(url)
}

/** A quick look that spares most stylesheets the outline. */
export function mayUseTailwind({ code }: Sheet): boolean {
  return MENTION.test(code)
}

/** The major version that must compile a stylesheet, if it uses Tailwind at all. */
export async function tailwindVersionFor(job: StyleJob, graph: ImportGraph): Promise<3 | 4 | undefined> {
  const files = [...graph.files.values()]
  if (!files.some(usesTailwind)) return undefined
  const isVersion4 = ({ sheet, nodes }: StyleFile): boolean =>
    isPreflight(sheet) || nodes.some((node) => isOneOf(node, VERSION_4_RULES))
  if (files.some(isVersion4)) return 4
  const installed = await findInstalledTailwind(job)
  if (installed && installed.major < 4) return 3

  // Tailwind 4 would make next to nothing of these, and say nothing.
  for (const { sheet, nodes } of files) {
    const rule = nodes.find((node) => isAtRule(node, 'tailwind') && valueOf(sheet.code, node) !== 'utilities')
    if (!rule) continue
    const place = locatorOf(job, sheet).atOffset(rule.start, rule.valueEnd)
    const notes = [
      NEEDS_VERSION_3,
      'To move to Tailwind 4, replace the @tailwind rules with `@import "tailwindcss";`.',
    ]
    const message = `"@tailwind ${valueOf(sheet.code, rule)}" needs Tailwind 3`
    const isTolerated = isInPackage(sheet.id) || job.context.config.isViteProject
    if (!isTolerated) fail('tailwind-version', message, { ...place, notes })
    job.context.warn(warningOf('tailwind-version', message, { ...place, notes }))
    break
  }
  return 4
}

/** A stray `@apply` in a package is one that its own build left behind. */
function usesTailwind({ sheet, nodes }: StyleFile): boolean {
  if (isPreflight(sheet)) return true
  if (!mayUseTailwind(sheet)) return false
  if (isInPackage(sheet.id)) return nodes.some((node) => isOneOf(node, SETUP_RULES))
  return nodes.some((node) => {
    const value = valueOf(sheet.code, node)
    // `@apply --name` is a mixin of plain CSS.
    if (isOneOf(node, RULES)) return node.name !== 'apply' || !value.startsWith('--')
    return node.kind !== 'rule' && [...value.matchAll(CALL)].some(([, call]) => call)
  })
}

function isPreflight({ id }: Sheet): boolean {
  return id.endsWith('/tailwindcss/preflight.css')
}

function isOneOf({ kind, name }: CssNode, rules: string[]): boolean {
  return kind === 'at-rule' && rules.includes(name)
}

/** The package.json of the project's own Tailwind, if that is version 4. */
export async function findOwnTailwind(job: StyleJob): Promise<string | undefined> {
  const installed = await findInstalledTailwind(job)
  return installed && installed.major >= 4 ? installed.manifest : undefined
}

/** Stands in for the `tailwindcss` package where the project has none. */
export function tailwindSupplier(job: StyleJob): SheetSupplier {
  return async (url) => {
    const match = OWN_SHEET.exec(url)
    if (!match || (await findOwnTailwind(job))) return undefined
    const name = `${match[1] ?? 'index'}.css`
    return { id: SHIPPED + name, code: (await shippedFiles('tailwind'))[name] }
  }
}

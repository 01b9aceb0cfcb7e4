// Tells which stylesheets are Tailwind's and where its own come from, without loading it.
import type { Sheet } from '../../src/css/sheet.ts'
import { blankComments } from '../../src/css/tokens.ts'
import { parseJsonObject } from '../../src/files/json.ts'
import { isInPackage } from '../../src/files/paths.ts'
import { shippedFiles } from '../../src/files/shipped.ts'
import { readText } from '../../src/files/text.ts'
import type { ImportGraph, SheetSupplier } from '../css/import-graph.ts'
import type { StyleJob } from '../css/job.ts'

const OWN_SHEET = /^tailwindcss(?:\/(index|theme|preflight|utilities)(?:\.css)?)?$/
const SHIPPED = '\0volt/tailwindcss/'

const SETS_UP = /@(?:tailwind|theme|reference)(?![\w-])/
/** `@apply --name` is a mixin of plain CSS. */
const USES =
  /@(?:apply(?!\s*--)|variant|custom-variant|utility|plugin|config|source)(?![\w-])|(?<![\w-])(?:theme|--theme|--spacing|--alpha)\(/

export function isTailwindSheet(url: string): boolean {
  return OWN_SHEET.test(url)
}

export function mayUseTailwind({ code }: Sheet): boolean {
  return SETS_UP.test(code) || USES.test(code)
}

/** A stray `@apply` in a package is one that its own build left behind. */
export function usesTailwind({ files }: ImportGraph): boolean {
  return [...files.values()].some(({ sheet }) => {
    if (sheet.id.endsWith('/tailwindcss/preflight.css')) return true
    if (!mayUseTailwind(sheet)) return false
    const code = blankComments(sheet.code)
    return SETS_UP.test(code) || (USES.test(code) && !isInPackage(sheet.id))
  })
}

/** The package.json of the project's own Tailwind, if that is version 4. */
export async function findOwnTailwind({ context, id }: StyleJob): Promise<string | undefined> {
  const found = await context.resolve('tailwindcss/package.json', id)
  if (!found || found.external) return undefined
  context.addWatchFile(found.id)
  const { version } = parseJsonObject(found.id, readText(found.id), 'bad-package-json')
  return parseInt(String(version)) >= 4 ? found.id : undefined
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

// What is said about imports that do not match exports, in a build and in dev alike.
import { type Diagnostic, errorOf, warningOf } from '../base/diagnostics/diagnostic.ts'
import { didYouMean } from '../base/diagnostics/suggestion.ts'
import { isInPackage } from '../base/files/paths.ts'
import { type CompiledModule, locateInModule } from '../compile/compiled-module.ts'
import {
  type ImportBinding,
  type ImportRecord,
  namesSymbol,
  SITE_SIZE,
  siteEnd,
  siteOperand,
  siteProperty,
  siteStart,
  SymbolFlag,
} from '../compile/summary/summary.ts'

const MOST_NAMES_SHOWN = 8

/**
 * An import that the code never uses may be missing in two places. TypeScript cannot tell a type from a value
 * in `export { T } from './types'`. And packages ship imports of types that their own compiler left behind.
 */
export function mayBeMissing(
  { id, source, summary: { sites, symbolFlags } }: CompiledModule,
  { symbol }: ImportBinding,
): boolean {
  if (symbolFlags[symbol] & SymbolFlag.OnlyInMetadata) return true
  const mayHaveTypes = source.loader.startsWith('ts') || /\.[cm]?tsx?(?:$|[?&])|\.(?:vue|svelte)$/i.test(id)
  if (!mayHaveTypes && !isInPackage(id)) return false
  for (let at = 0; at < sites.length; at += SITE_SIZE) {
    if (namesSymbol(sites, at) && siteOperand(sites, at) === symbol) return false
  }
  return true
}

function notesOnMissing(name: string, names: string[]): string[] {
  if (names.includes(name)) {
    return [
      'It only passes that name on, from a module that lacks it or in a circle. If it is a type, use "import type".',
    ]
  }
  const suggestion = didYouMean(name, names)
  if (suggestion.length > 0) return suggestion
  if (names.length === 0) return ['That module exports nothing.']
  const shown = names.slice(0, MOST_NAMES_SHOWN).map((other) => `"${other}"`)
  return [`It exports ${shown.join(', ')}${names.length > shown.length ? ' and more' : ''}.`]
}

function locateBinding(
  module: CompiledModule,
  { name, symbol, start }: ImportBinding,
): Diagnostic['location'] {
  const written = name === 'default' ? module.summary.symbols[symbol] : name!
  return locateInModule(module, start, start + written.length)
}

/** `names` are those that the imported module does export. */
export function missingExport(module: CompiledModule, binding: ImportBinding, names: string[]): Diagnostic {
  const { specifier } = module.summary.records[binding.record]
  const what = binding.name === 'default' ? 'default export' : `export named "${binding.name}"`
  return errorOf('missing-export', `"${specifier}" has no ${what}`, {
    location: locateBinding(module, binding),
    notes: notesOnMissing(binding.name!, names),
  })
}

export function ambiguousExport(module: CompiledModule, binding: ImportBinding): Diagnostic {
  const { specifier } = module.summary.records[binding.record]
  return errorOf('ambiguous-export', `The export "${binding.name}" of "${specifier}" is ambiguous`, {
    location: locateBinding(module, binding),
    notes: [
      'Two of its "export *" lead to different things of that name. Export the one that you mean by name.',
    ],
  })
}

/** `at` is where the Member site starts in the summary's sites. */
export function missingMember(module: CompiledModule, at: number, names: string[]): Diagnostic {
  const { sites, texts, symbols } = module.summary
  const name = texts[siteProperty(sites, at)]
  return warningOf(
    'missing-export',
    `"${symbols[siteOperand(sites, at)]}.${name}" is always undefined: the module has no such export`,
    {
      location: locateInModule(module, siteStart(sites, at), siteEnd(sites, at)),
      notes: didYouMean(name, names),
    },
  )
}

export function requiredAwait(module: CompiledModule, { specifier, start, end }: ImportRecord): Diagnostic {
  return errorOf(
    'require-async-module',
    `Cannot require "${specifier}": it or one of its imports uses top-level await`,
    {
      location: locateInModule(module, start, end),
      notes: ['Use "import" or "import()" here.'],
    },
  )
}

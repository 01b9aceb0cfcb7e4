// The first step: from any dialect to plain CSS with its imports in place.
import type { Config } from '../config/config.ts'
import { type ImportGraph, loadImportGraph, MENTIONS_IMPORT } from './imports/import-graph.ts'
import { inlineImports } from './imports/inline-imports.ts'
import { withLeadingRules } from './imports/layers.ts'
import type { StyleJob } from './job.ts'
import { createPostcssFinder, type Postcss } from './preprocessors/postcss-config.ts'
import type { PostcssStep } from './preprocessors/postcss-step.ts'
import { preprocess } from './preprocessors/preprocess.ts'
import type { Sheet } from './sheet.ts'
import type { TailwindCompiler, TailwindOptions } from './tailwind/compiler.ts'
import { mayUseTailwind, tailwindSupplier, tailwindVersionFor } from './tailwind/detection.ts'

export type Expander = (job: StyleJob, sheet: Sheet) => Promise<Sheet>

/** An expander keeps Tailwind's compilers and the PostCSS config alive from one rebuild to the next. */
export function createExpander(config: Config, tailwindOptions?: TailwindOptions): Expander {
  const findPostcss = createPostcssFinder(config)
  let tailwind: Promise<TailwindCompiler> | undefined
  let tailwind3: Promise<Postcss> | undefined
  let postcssStep: Promise<PostcssStep> | undefined

  async function applyPostcss(job: StyleJob, sheet: Sheet, postcss: Postcss): Promise<Sheet> {
    postcssStep ??= import('./preprocessors/postcss-step.ts').then((module) =>
      module.createPostcssStep(config),
    )
    return (await postcssStep)(job, sheet, postcss)
  }

  async function resolveImports(job: StyleJob, sheet: Sheet, withTailwind: boolean): Promise<Sheet> {
    if (!MENTIONS_IMPORT.test(sheet.code) && !(withTailwind && mayUseTailwind(sheet))) return sheet
    const graph = await loadImportGraph(job, sheet, withTailwind ? { supply: tailwindSupplier(job) } : {})
    const version = withTailwind ? await tailwindVersionFor(job, graph) : undefined
    if (version === undefined) return inline(graph)
    if (version === 3) {
      tailwind3 ??= import('./tailwind/version-3.ts').then((module) => module.createVersion3Postcss())
      return applyPostcss(job, inline(graph), await tailwind3)
    }
    tailwind ??= import('./tailwind/compiler.ts').then((module) =>
      module.createTailwindCompiler(tailwindOptions),
    )
    // What it leaves are remote imports, which may now lie anywhere.
    return resolveImports(job, await (await tailwind)(job, graph), false)
  }

  return async (job, input) => {
    const css = await preprocess(job, input)
    const postcss = await findPostcss(job)
    // Another parser's syntax is not CSS yet, and Tailwind's PostCSS plugin reads its imports itself.
    const isPostcssFirst = postcss && (postcss.hasParser || (postcss.runsTailwind && !config.tailwind))
    const withTailwind = config.tailwind !== false && !postcss?.runsTailwind
    const sheet = isPostcssFirst ? css : await resolveImports(job, css, withTailwind)
    return postcss && (postcss.hasPlugins || isPostcssFirst) ? applyPostcss(job, sheet, postcss) : sheet
  }
}

function inline({ root }: ImportGraph): Sheet {
  const { sheet, remoteImports } = inlineImports(root)
  return withLeadingRules(sheet, remoteImports)
}

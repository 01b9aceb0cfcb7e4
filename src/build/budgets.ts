import { type Diagnostic, errorOf, VoltError } from '../base/diagnostics/diagnostic.ts'
import { formatSize } from '../base/diagnostics/format.ts'
import { didYouMean } from '../base/diagnostics/suggestion.ts'
import { installedPackageOf, portableId } from '../base/files/paths.ts'
import type { Config } from '../config/config.ts'
import type { Manifest, OutputBundle } from './emit/output.ts'

const MOST_NAMED = 5

/** Modules by their share of the code, with those of one package counted together. */
function largestParts({ projectDir }: Config, bundle: OutputBundle, files: string[]): string {
  const sizes = new Map<string, number>()
  for (const output of files.map((file) => bundle[file])) {
    for (const [id, { renderedLength }] of output.type === 'chunk' ? Object.entries(output.modules) : []) {
      const part = installedPackageOf(id) ?? portableId(projectDir, id)
      sizes.set(part, (sizes.get(part) ?? 0) + renderedLength)
    }
  }
  const largest = [...sizes].sort((a, b) => b[1] - a[1]).slice(0, MOST_NAMED)
  return largest.map(([part, size]) => `${part} (${formatSize(size)})`).join(', ')
}

/** Fails the build where an entry loads more at first, scripts and styles together, than its budget. */
export function checkBudgets(
  config: Config,
  bundle: OutputBundle,
  manifest: Manifest,
  gzipSizes: Map<string, number>,
): void {
  const { budgets, configFile } = config
  const errors: Diagnostic[] = []
  const entries = Object.entries(manifest).filter(([, { isEntry }]) => isEntry)
  const known = entries.flatMap(([key, { name }]) => [key, name ?? key])
  for (const name of Object.keys(budgets)) {
    if (name === '*' || known.includes(name)) continue
    errors.push(
      errorOf('unknown-budget', `"budgets" names "${name}", which is no entry`, {
        file: configFile,
        notes: didYouMean(name, known),
      }),
    )
  }
  for (const [key, { file, name, imports = [], css = [] }] of entries) {
    const budget = budgets[key] ?? budgets[name ?? key] ?? budgets['*']
    const sizeOf = (path: string): number => gzipSizes.get(path) ?? 0
    const files = [file, ...imports.map((other) => manifest[other].file), ...css].sort(
      (a, b) => sizeOf(b) - sizeOf(a),
    )
    const total = files.reduce((sum, path) => sum + sizeOf(path), 0)
    if (budget === undefined || total <= budget) continue
    const parts = largestParts(config, bundle, files)
    errors.push(
      errorOf(
        'over-budget',
        `The entry "${key}" loads ${formatSize(total)} gzipped, ${formatSize(total - budget)} over its budget of ${formatSize(budget)}`,
        {
          notes: [
            `Largest files: ${files
              .slice(0, MOST_NAMED)
              .map((path) => `${path} (${formatSize(sizeOf(path))})`)
              .join(', ')}`,
            ...(parts ? [`Largest parts, before minifying: ${parts}`] : []),
            'Load some of it with import(), or raise "budgets". "volt build --analyze" shows the whole picture.',
          ],
        },
      ),
    )
  }
  if (errors.length > 0) throw new VoltError(errors)
}

// Inputs of one script, which the tests build too.
import { barrel, importChain, longExpression, minifiedFile } from '../../test/limits/large-projects.js'
import { scriptProject, writeInput } from './inputs.js'

export const EXTREMES = {
  chain: { size: 10_000, files: importChain },
  barrel: { size: 10_000, files: barrel },
  terms: { size: 10_000, files: longExpression },
  megabytes: { size: 20, files: minifiedFile },
}

/** Each extreme project at a tenth of its size, and whole. */
export function generateExtremeInputs() {
  return Object.entries(EXTREMES).flatMap(([kind, { size, files }]) =>
    [size / 10, size].map((prints) => {
      const name = `${kind}-${prints}`
      return {
        name,
        entry: 'main.js',
        prints,
        dir: writeInput(name, scriptProject('main.js', files(prints))),
      }
    }),
  )
}

// esbuild's incremental rebuild: once at the start, and again for each line of input.
import { createInterface } from 'node:readline'
import { context } from 'esbuild'

const [entry, outdir] = process.argv.slice(2)
const options = {
  bundle: true,
  format: 'esm',
  splitting: true,
  jsx: 'automatic',
  minify: true,
  sourcemap: true,
}
const build = await context({ entryPoints: [entry], outdir, ...options })
const rebuild = () => build.rebuild().then(() => console.log('Built'))

await rebuild()
for await (const _ of createInterface(process.stdin)) await rebuild()
await build.dispose()

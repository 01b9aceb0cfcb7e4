// What a visitor who has every file of one deploy downloads after the next.
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { measureColdBuild, outdirOf } from './builds.js'

const addLine = (text) => text.replace(/<\/script>|$/, `\nconsole.log('edited')\n$&`)
const addRule = (text) => `${text}\n.edited { color: red }\n`

function shippedFiles(tool, input) {
  measureColdBuild(tool, input)
  const outdir = join(input.dir, outdirOf(tool))
  const files = readdirSync(outdir, { recursive: true }).filter((file) => /\.(?:js|css)$/.test(file))
  return new Map(files.map((file) => [file, statSync(join(outdir, file)).size]))
}

export function measureDeploys(input, tools, { record }) {
  const edits = [
    ['a route', input.route, addLine],
    ['shared app code', input.edited, addLine],
    ['a stylesheet', input.stylesheet, addRule],
  ]
  for (const tool of tools) {
    const before = shippedFiles(tool, input)
    for (const [what, path, edit] of edits) {
      const file = join(input.dir, path)
      const original = readFileSync(file, 'utf8')
      writeFileSync(file, edit(original))
      try {
        const renamed = [...shippedFiles(tool, input)].filter(([name]) => !before.has(name))
        const size = renamed.reduce((sum, [, bytes]) => sum + bytes, 0)
        record(`${input.name}, downloaded again after an edit of ${what}`, tool, {
          size,
          requests: renamed.length,
        })
      } finally {
        writeFileSync(file, original)
      }
    }
  }
}

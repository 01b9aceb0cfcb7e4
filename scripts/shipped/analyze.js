// The page of `volt build --analyze`, as one file that lacks only the report.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { repository } from '../run.js'

const read = (path) => readFileSync(join(repository, path), 'utf8')

/** A module with its imports inlined as `data:` URLs, since a page opened from disk cannot import files. */
function inlineModule(name) {
  return read(`lib/client/analyze/${name}`).replace(
    /from ["']\.\/(.+)["']/g,
    (_, other) => `from "data:text/javascript;base64,${Buffer.from(inlineModule(other)).toString('base64')}"`,
  )
}

export default function collect() {
  const page = read('client/analyze/page.html')
    .replace(
      '<link rel="stylesheet" href="page.css" />',
      () => `<style>${read('client/analyze/page.css')}</style>`,
    )
    .replace(' src="main.js">', () => `>${inlineModule('main.js')}`)
  return { 'page.html': page }
}

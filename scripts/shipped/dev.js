// The dev server's browser code. The client is one file, to cost a page one request.
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { repository } from '../run.js'

const folder = join(repository, 'lib/client/dev')
const read = (name) => readFileSync(join(folder, name), 'utf8')

function join2(file, seen = new Set()) {
  if (seen.has(file)) return ''
  seen.add(file)
  let before = ''
  const code = readFileSync(file, 'utf8').replace(
    /^(?:import|export) \{[^}]*\} from ['"](.*)['"];$/gm,
    (_, path) => {
      before += join2(join(dirname(file), path), seen)
      return ''
    },
  )
  return before + code.replace(/^export /gm, '')
}

export default function collect() {
  return {
    'client.js': `${join2(join(folder, 'client.js'))}\nexport { start };\n`,
    'classic-worker.js': read('classic-worker.js').replace('export {};', ''),
    'react-preamble.js': read('react-preamble.js'),
  }
}

// A digest of this very Volt, code and dependencies alike. A cache made by any other is ignored.
import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { repository } from '../run.js'

export default function collect() {
  const hash = createHash('sha1').update(readFileSync(join(repository, 'package.json')))
  for (const folder of ['src', 'plugins', 'client']) {
    const files = readdirSync(join(repository, folder), { recursive: true }).filter((file) =>
      file.endsWith('.ts'),
    )
    for (const file of files.sort()) hash.update(readFileSync(join(repository, folder, file)))
  }
  return { digest: hash.digest('hex') }
}

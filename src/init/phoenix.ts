import { posix } from 'node:path'
import { LAYOUTS, readIfPresent } from './backends.ts'

const DEV_SERVER = 'http://localhost:5173'

/** Phoenix digests assets itself and reads no manifest, so its config names each output and its tags do too. */
export function phoenixValues(dir: string, entries: string[]): Record<string, string> {
  const devTags: string[] = []
  const buildTags: string[] = []
  const namedEntries: string[] = []
  for (const entry of entries) {
    const key = posix.relative(LAYOUTS.phoenix.root, entry)
    const name = key.replace(/\.\w+$/, '')
    const isStylesheet = key.endsWith('.css')
    const isOwn = LAYOUTS.phoenix.ownEntries.includes(entry)
    namedEntries.push(`'${name}': '${entry}'`)
    // The script that Phoenix generates imports no styles.
    if (isStylesheet || !isOwn) {
      devTags.push(`<link rel="stylesheet" href="${DEV_SERVER}/${isStylesheet ? '' : '@volt/css/'}${key}" />`)
      buildTags.push(`<link phx-track-static rel="stylesheet" href={~p"/assets/${name}.css"} />`)
    }
    if (!isStylesheet) {
      devTags.push(`<script type="module" src="${DEV_SERVER}/${key}"></script>`)
      buildTags.push(`<script phx-track-static type="module" src={~p"/assets/${name}.js"}></script>`)
    }
  }
  const indented = (tags: string[]): string => tags.map((tag) => `    ${tag}`).join('\n')
  return {
    OTP_APP: /\bapp:\s*:(\w+)/.exec(readIfPresent(dir, 'mix.exs'))?.[1] ?? 'my_app',
    ENTRIES: `{ ${namedEntries.join(', ')} }`,
    DEV_TAGS: indented(devTags),
    BUILD_TAGS: indented(buildTags),
  }
}

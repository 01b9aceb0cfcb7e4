// The collector counts the parser's 2 GB of address space as live and hardly sees buffers, so left alone it lets a
// command that lives on grow by gigabytes. It is therefore run after changes, for a small share of the time.
import { settledChannel } from '../../lib/src/base/settled.js'

/** Long enough for a page to have got its update. */
const PAUSE_MS = 100
const SHARE_OF_TIME = 1 / 20

export function collectGarbageWhenSettled() {
  let notBefore = 0
  let timer
  function collect() {
    const start = performance.now()
    Bun.gc(true)
    notBefore = start + (performance.now() - start) / SHARE_OF_TIME
    timer = undefined
  }
  settledChannel.subscribe(() => {
    timer ??= setTimeout(collect, Math.max(PAUSE_MS, notBefore - performance.now())).unref()
  })
}

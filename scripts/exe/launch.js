// The executable's entry. Bun reads the settings of its engine and its allocator from the environment
// alone, so for the commands that do heavy work it starts itself again with these.
import { basename, isAbsolute, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { main } from '../../lib/src/cli/main.js'
import { listFoldersInOrder } from './folder-order.js'

const ENGINE_SETTINGS = {
  // The top tier of the JIT spends more time compiling Volt than its code could ever win back in one build.
  BUN_JSC_useFTLJIT: '0',
  // The collector counts the parser's 2 GB of address space as live, and would wait for as much garbage.
  BUN_JSC_gcMaxHeapSize: '48000000',
  // The other cores are busy compiling and minifying, so these helpers only get in the way.
  BUN_JSC_useConcurrentGC: '0',
  BUN_JSC_useWarmUpMarkedBlocks: '0',
  // Page faults are a large part of the work, most of all in virtual machines. Huge pages make them rare.
  MIMALLOC_ALLOW_THP: '1',
}
// Freed memory is soon wanted again, so it is kept for a while, in milliseconds.
const FOR_ONE_BUILD = { MIMALLOC_PURGE_DELAY: '500' }
// A command that lives all day gives back what it has freed.
const FOR_A_LONG_LIFE = { MIMALLOC_PURGE_DELAY: '100' }
// A watch frees buffers as large as its output after each build, and would have to clear their huge pages anew.
const FOR_A_WATCH = { ...FOR_A_LONG_LIFE, MIMALLOC_ALLOW_THP: '0' }
const ADDED = 'VOLT_ADDED_SETTINGS'

/** These are quick, or leave the work to another program. Any other line may turn out to be `dev` or `build`. */
const LIGHT =
  /^(?:run|exec|lint|format|check|init|install|add|remove|update|why|list|outdated|audit|preview|help|-[hv]|--help|--version|--as (?!vite))/

const argv = process.argv.slice(2)
listFoldersInOrder()
if (/^node(?:\.exe)?$/i.test(basename(process.argv0)))
  void import('./as-node.js').then(({ runAsNode }) => runAsNode(argv))
else runAsVolt()

function runAsVolt() {
  const isHeavy = !LIGHT.test(argv.join(' ')) && !isScriptOfPlugin(argv[0])
  const forMemory = memorySettings()
  if (isHeavy) applySettings({ ...ENGINE_SETTINGS, ...forMemory })
  if (isHeavy && forMemory !== FOR_ONE_BUILD)
    void import('./garbage.js').then(({ collectGarbageWhenSettled }) => collectGarbageWhenSettled())
  // These are built in. A plugin that passed them on to a program of its own would only confuse it.
  process.execArgv = []

  if (isScriptOfPlugin(argv[0])) {
    process.argv.splice(1, 2, resolve(argv[0]))
    void import(pathToFileURL(argv[0]).href)
  } else {
    // Under Bun, a top-level await would keep `beforeExit` from telling of a promise that never settles.
    void main(argv)
  }
}

function memorySettings() {
  if (!argv.includes('build')) return FOR_A_LONG_LIFE
  return argv.includes('--watch') || argv.includes('-w') ? FOR_A_WATCH : FOR_ONE_BUILD
}

function applySettings(settings) {
  const added = process.env[ADDED]
  if (added !== undefined) {
    // Plugins, and the programs that they start, see the environment as the user set it.
    for (const name of [ADDED, ...added.split(' ')]) delete process.env[name]
  } else if (process.platform !== 'win32') {
    const missing = Object.keys(settings).filter((name) => process.env[name] === undefined)
    process.execve(process.execPath, [process.argv0, ...argv], {
      ...settings,
      ...process.env,
      [ADDED]: missing.join(' '),
    })
  }
}

/** In a worker thread `process.execPath` is still the executable, which plugins take for Node. */
function isScriptOfPlugin(path = '') {
  return /\.[cm]?js$/.test(path) && (isAbsolute(path) || process.send !== undefined)
}

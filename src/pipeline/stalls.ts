// A promise that never settles either lets the process exit in silence or, where something else
// keeps it alive, makes it hang. Both end here with an error that names the hook.
import { errorOf, VoltError } from '../base/diagnostics/diagnostic.ts'
import { describeHook, MODULE_HOOKS, type NamedHook } from './hooks.ts'

interface Waiting {
  hook: NamedHook
  file: string | undefined
  startedAt: number
  reject(error: VoltError): void
}

const NOTICE_SECONDS = 10
const MODULE_HOOK_SECONDS = 60
/** Other hooks may compress every image or prerender every page. */
const OTHER_HOOK_SECONDS = 600

const waiting = new Set<Waiting>()
let ticker: NodeJS.Timeout | undefined
let secondsWithoutProgress = 0
let calls = 0

/** Tells which of two calls started first. */
export function callNumber(): number {
  return ++calls
}

/** Settles as `result` does, or rejects when it is clear that `result` will not. */
export function guardAgainstStall(
  result: PromiseLike<unknown>,
  hook: NamedHook,
  file?: string,
  startedAt = callNumber(),
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const call = { hook, file, startedAt, reject }
    waiting.add(call)
    if (!ticker) startWatching()
    Promise.resolve(result)
      .finally(() => {
        waiting.delete(call)
        secondsWithoutProgress = 0
      })
      .then(resolve, reject)
  })
}

function startWatching(): void {
  secondsWithoutProgress = 0
  ticker = setInterval(tick, 1000).unref()
  process.on('beforeExit', onNothingLeftToDo)
}

function stopWatching(): void {
  clearInterval(ticker)
  ticker = undefined
  process.off('beforeExit', onNothingLeftToDo)
}

/** A hook that waits for `this.resolve` or `this.load` started before the one that holds it up. */
function findCulprit(): Waiting | undefined {
  let latest: Waiting | undefined
  for (const call of waiting) if (!latest || call.startedAt > latest.startedAt) latest = call
  return latest
}

function tick(): void {
  const culprit = findCulprit()
  if (!culprit) return stopWatching()
  const seconds = ++secondsWithoutProgress
  const usualLimit = MODULE_HOOKS.includes(culprit.hook.name) ? MODULE_HOOK_SECONDS : OTHER_HOOK_SECONDS
  if (seconds >= (Number(process.env.VOLT_HOOK_TIMEOUT) || usualLimit)) {
    giveUp(
      culprit.hook,
      `Volt waited for ${seconds} s. If it needs longer, set VOLT_HOOK_TIMEOUT to the seconds.`,
    )
  } else if (seconds === NOTICE_SECONDS) {
    const subject = culprit.file ? ` on ${culprit.file.replace('\0', '')}` : ''
    console.warn(`Still waiting for ${describeHook(culprit.hook)}${subject}`)
  }
}

function onNothingLeftToDo(): void {
  const culprit = findCulprit()
  if (!culprit) return
  giveUp(culprit.hook, 'It returned a promise that nothing is left to settle.')
  // One more turn of the event loop brings another `beforeExit`, should a second hook be stuck.
  setImmediate(() => {})
}

function giveUp(hook: NamedHook, reason: string): void {
  secondsWithoutProgress = 0
  const message = `Nothing came back from ${describeHook(hook)}: it never settled`
  for (const call of waiting) {
    if (call.hook !== hook) continue
    waiting.delete(call)
    call.reject(new VoltError([errorOf('plugin-stalled', message, { file: call.file, notes: [reason] })]))
  }
}

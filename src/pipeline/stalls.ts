// A promise that never settles either lets the process exit in silence or, where something else
// keeps it alive, makes it hang. Both end here with an error that names the hook.
import { errorOf, VoltError } from '../diagnostics/diagnostic.ts'
import { MODULE_HOOKS } from './hook-names.ts'
import { describeStep, type NamedHook } from './steps.ts'

interface Waiting {
  step: NamedHook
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
  step: NamedHook,
  file?: string,
  startedAt = callNumber(),
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const call = { step, file, startedAt, reject }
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
  const usualLimit = MODULE_HOOKS.includes(culprit.step.hook) ? MODULE_HOOK_SECONDS : OTHER_HOOK_SECONDS
  if (seconds >= (Number(process.env.VOLT_HOOK_TIMEOUT) || usualLimit)) {
    giveUp(
      culprit.step,
      `Volt waited for ${seconds} s. If it needs longer, set VOLT_HOOK_TIMEOUT to the seconds.`,
    )
  } else if (seconds === NOTICE_SECONDS) {
    const subject = culprit.file ? ` on ${culprit.file.replace('\0', '')}` : ''
    console.warn(`Still waiting for ${describeStep(culprit.step)}${subject}`)
  }
}

function onNothingLeftToDo(): void {
  const culprit = findCulprit()
  if (!culprit) return
  giveUp(culprit.step, 'It returned a promise that nothing is left to settle.')
  // One more turn of the event loop brings another `beforeExit`, should a second hook be stuck.
  setImmediate(() => {})
}

function giveUp(step: NamedHook, reason: string): void {
  secondsWithoutProgress = 0
  const message = `Nothing came back from ${describeStep(step)}: it never settled`
  for (const call of waiting) {
    if (call.step !== step) continue
    waiting.delete(call)
    call.reject(new VoltError([errorOf('plugin-stalled', message, { file: call.file, notes: [reason] })]))
  }
}

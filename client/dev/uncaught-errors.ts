import { send } from './socket.ts'

const LONGEST_STACK = 16_000

function report(error: unknown, place = ''): void {
  const heading = error instanceof Error ? `${error.name}: ${error.message}` : textOf(error)
  const frames = (error instanceof Error && error.stack) || place
  // Only V8 starts a stack with the message.
  const stack = frames.startsWith(heading) ? frames : `${heading}\n${frames}`
  send({ type: 'uncaught', stack: stack.slice(0, LONGEST_STACK) })
}

function textOf(value: unknown): string {
  try {
    return typeof value === 'object' ? JSON.stringify(value) : String(value)
  } catch {
    return 'An object that cannot be shown'
  }
}

/** Sends what the page does not catch to the terminal. `isKnown` tells of errors that came from there. */
export function forwardUncaughtErrors(isKnown: (error: unknown) => boolean): void {
  addEventListener('error', ({ error, message, filename, lineno, colno }) => {
    if (!isKnown(error)) report(error ?? message, filename ? `    at ${filename}:${lineno}:${colno}` : '')
  })
  addEventListener('unhandledrejection', ({ reason }) => report(reason))
}

import type { EventEmitter } from 'node:events'

export interface InstallProgress {
  /** What npm's libraries warned of meanwhile. */
  warnings: string[]
  stop(): void
}

const REDRAW_INTERVAL = 80
const CLEAR_LINE = '\r\x1b[2K'

/** Follows the events that npm's libraries emit on `process`, and counts packages on a terminal. */
export function followProgress(): InstallProgress {
  const warnings: string[] = []
  let resolved = 0
  let unpacked = 0

  function onLog(level: string, topic: unknown, ...details: unknown[]): void {
    if (topic === 'fetch manifest') resolved++
    else if (level === 'warn' && topic === 'deprecated') warnings.push(`Deprecated: ${details[0]}`)
    else if (details[0] === 'failed optional dependency') {
      const name = String(details[1]).replace(/.*node_modules[\\/]/, '')
      warnings.push(`The optional package ${name} could not be installed`)
    }
  }
  function onTime(phase: string, name: string): void {
    if (phase === 'end' && name.startsWith('reifyNode:')) unpacked++
  }
  function draw(): void {
    const status = unpacked > 0 ? `Installing packages: ${unpacked}` : `Resolving packages: ${resolved}`
    process.stderr.write(CLEAR_LINE + status)
  }

  const events: EventEmitter = process
  events.on('log', onLog).on('time', onTime)
  const canRedraw = process.stderr.isTTY && process.env.TERM !== 'dumb'
  const timer = canRedraw ? setInterval(draw, REDRAW_INTERVAL) : undefined
  return {
    warnings,
    stop() {
      events.off('log', onLog).off('time', onTime)
      clearInterval(timer)
      if (timer) process.stderr.write(CLEAR_LINE)
    },
  }
}

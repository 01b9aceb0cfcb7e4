import { channel } from 'node:diagnostics_channel'

/**
 * Told when a command that lives on has answered a change, and nobody waits for it. That is the moment at
 * which the executable collects garbage.
 */
export const settledChannel: ReturnType<typeof channel> = channel('volt:settled')

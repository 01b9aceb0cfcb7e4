import { createInterface, type Interface } from 'node:readline'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { BACKENDS, TEMPLATES, type Backend, type Template } from './choices.ts'

export interface Answers {
  template: Template
  backend: Backend
  tailwind: boolean
}

/** Asks for what the flags left open. */
export async function askForRest(given: Partial<Answers>, defaults: Answers): Promise<Answers> {
  const terminal = createInterface({ input: process.stdin, output: process.stdout })
  const lines = terminal[Symbol.asyncIterator]()
  const choose = <Choice extends string>(topic: string, choices: readonly Choice[], fallback: Choice) =>
    ask(terminal, lines, topic, choices, fallback)
  try {
    return {
      backend: given.backend ?? (await choose('Backend', BACKENDS, defaults.backend)),
      template: given.template ?? (await choose('Template', TEMPLATES, defaults.template)),
      tailwind: given.tailwind ?? (await choose('Tailwind', ['yes', 'no'], 'no')) === 'yes',
    }
  } finally {
    terminal.close()
  }
}

/** The start of a choice is enough, and an empty answer takes the fallback. */
async function ask<Choice extends string>(
  terminal: Interface,
  lines: AsyncIterator<string>,
  topic: string,
  choices: readonly Choice[],
  fallback: Choice,
): Promise<Choice> {
  terminal.setPrompt(`${topic} (${choices.join(', ')}) [${fallback}]: `)
  for (;;) {
    terminal.prompt()
    const line = await lines.next()
    if (line.done) fail('cancelled', 'Cancelled; nothing was written')
    const answer = line.value.trim().toLowerCase()
    if (answer === '') return fallback
    const matches = choices.filter((choice) => choice.startsWith(answer))
    if (matches.length === 1) return matches[0]
  }
}

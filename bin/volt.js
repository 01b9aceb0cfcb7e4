#!/usr/bin/env node
import { main } from '../lib/bundled/cli/main.js'

// Under Bun, a top-level await would keep `beforeExit` from telling of a promise that never settles.
void main(process.argv.slice(2))

// Runs on Bun, which unlike Node can tell a child's peak memory. It runs a command and prints its cost.
const start = performance.now()
const { exitCode, stdout, stderr, resourceUsage } = globalThis.Bun.spawnSync(process.argv.slice(2))
const time = performance.now() - start
if (exitCode === 0) console.log(JSON.stringify({ time, memory: resourceUsage.maxRSS }))
else console.error(`${stdout}${stderr}`)
process.exitCode = exitCode ?? 1

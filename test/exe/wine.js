// Runs the Windows executable under Debian's Wine.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { closeSync, mkdirSync, openSync, symlinkSync } from 'node:fs'
import { dirname } from 'node:path'
import { writeExecutable } from '../../scripts/exe/executables.js'
import { createProject, waitFor } from '../support/project.js'

/** A DLL with no code, whose one export is another DLL's. */
function forwardingDll(name, target) {
  const [fileStart, memoryStart, size] = [0x200, 0x1000, 0x200]
  const file = Buffer.alloc(fileStart + size)
  const fill = (start, fields) =>
    fields.forEach(([offset, bytes, value]) => file.writeUIntLE(value, start + offset, bytes))
  const [pe, optional, section] = [0x40, 0x58, 0x148]
  file.write('MZ')
  file.write('PE', pe)
  fill(0, [[0x3c, 4, pe]])
  // x64, one section, and a DLL.
  fill(pe, [
    [4, 2, 0x8664],
    [6, 2, 1],
    [20, 2, section - optional],
    [22, 2, 0x2022],
  ])
  // Its base address, alignments, versions and sizes, and where its exports are.
  fill(optional, [
    [0, 2, 0x20b],
    [24, 6, 0x180000000],
    [32, 4, memoryStart],
    [36, 4, fileStart],
    [40, 2, 6],
    [48, 2, 6],
  ])
  fill(optional, [
    [56, 4, 2 * memoryStart],
    [60, 4, fileStart],
    [68, 2, 3],
    [108, 4, 16],
    [112, 4, memoryStart],
    [116, 4, size],
  ])
  fill(section, [
    [8, 4, size],
    [12, 4, memoryStart],
    [16, 4, size],
    [20, 4, fileStart],
    [36, 4, 0x40000040],
  ])

  const places = { addresses: 0x30, names: 0x34, ordinals: 0x38, name: 0x40, target: 0x80 }
  const address = (place) => memoryStart + places[place]
  fill(fileStart, [
    [12, 4, address('name')],
    [16, 4, 1],
    [20, 4, 1],
    [24, 4, 1],
    [28, 4, address('addresses')],
    [32, 4, address('names')],
    [36, 4, address('ordinals')],
  ])
  fill(fileStart, [
    [places.addresses, 4, address('target')],
    [places.names, 4, address('name')],
  ])
  file.write(name, fileStart + places.name)
  file.write(target, fileStart + places.target)
  return file
}

/** `home` holds a Windows of its own, whose drive C: is `driveC`. */
export async function openWine() {
  const home = createProject({}, { isolated: true })
  const inherited = Object.entries(process.env).filter(([name]) => !/^(?:npm_|NODE_|XDG_)/i.test(name))
  const base = {
    ...Object.fromEntries(inherited),
    NO_COLOR: '1',
    WINEPREFIX: home.path('prefix'),
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree=;mshtml=;winemenubuilder.exe=',
  }
  let count = 0

  /** The output goes to a file, as Wine's own servers would keep a pipe open. */
  function start(command, args, { cwd = home.dir, env } = {}) {
    const log = `output-${count++}`
    const descriptor = openSync(home.path(log), 'w')
    const child = spawn(command, args, {
      cwd,
      env: { ...base, ...env },
      stdio: ['ignore', descriptor, descriptor],
    })
    closeSync(descriptor)
    const output = () => home.read(log).replaceAll('\r\n', '\n')
    return {
      child,
      printed: (pattern) => waitFor(() => pattern.exec(output()), pattern).catch(() => assert.fail(output())),
      ended: new Promise((resolve) => child.on('exit', (code) => resolve({ code, output: output() }))),
    }
  }

  await start('wineboot', []).ended
  // Wine 8 lacks the function that the runtime takes random numbers from.
  home.write({
    'prefix/drive_c/windows/system32/bcryptprimitives.dll': forwardingDll(
      'ProcessPrng',
      'advapi32.SystemFunction036',
    ),
  })
  mkdirSync(home.path('prefix/drive_c/My Tools'))
  writeExecutable('windows-x64', home.path('prefix/drive_c/My Tools/volt'))
  return {
    driveC: home.path('prefix/drive_c'),
    volt: (args, options) => start('wine', ['C:\\My Tools\\volt.exe', ...args], options),
    /** Gives a folder a drive letter such as `n:`, or the name of a share such as `unc/server/share`. */
    mount(name, folder) {
      const link = home.path(`prefix/dosdevices/${name}`)
      mkdirSync(dirname(link), { recursive: true })
      symlinkSync(folder, link)
    },
    close: () => start('wineserver', ['--kill']).ended,
  }
}

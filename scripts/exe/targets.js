/** For each target: how Bun's packages name it, and how the packages of native addons do. */
export const TARGETS = {
  'linux-x64': { bun: 'linux-x64', addon: 'linux-x64-gnu' },
  'linux-x64-musl': { bun: 'linux-x64-musl', addon: 'linux-x64-musl' },
  'linux-arm64': { bun: 'linux-aarch64', addon: 'linux-arm64-gnu' },
  'linux-arm64-musl': { bun: 'linux-aarch64-musl', addon: 'linux-arm64-musl' },
  'darwin-x64': { bun: 'darwin-x64', addon: 'darwin-x64' },
  'darwin-arm64': { bun: 'darwin-aarch64', addon: 'darwin-arm64' },
  'windows-x64': { bun: 'windows-x64', addon: 'win32-x64-msvc' },
  'windows-arm64': { bun: 'windows-aarch64', addon: 'win32-arm64-msvc' },
}

export function hostTarget() {
  const { platform, arch } = process
  const isMusl = platform === 'linux' && !process.report.getReport().header.glibcVersionRuntime
  return `${platform === 'win32' ? 'windows' : platform}-${arch}${isMusl ? '-musl' : ''}`
}

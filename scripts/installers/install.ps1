<#
.SYNOPSIS
Installs Volt from a release.

.EXAMPLE
./install.ps1 -BaseUrl https://example.com/volt/0.1.0
#>
param(
  # Where the release's files are.
  [Parameter(Mandatory = $true)] [string] $BaseUrl,
  [string] $Folder = (Join-Path $env:LOCALAPPDATA 'Programs\Volt')
)

$ErrorActionPreference = 'Stop'
# Windows PowerShell downloads many times slower while it draws a progress bar.
$ProgressPreference = 'SilentlyContinue'

$isArm = 'ARM64' -in $env:PROCESSOR_ARCHITECTURE, $env:PROCESSOR_ARCHITEW6432
$archive = if ($isArm) { 'volt-windows-arm64.tar.gz' } else { 'volt-windows-x64.tar.gz' }
$work = Join-Path ([IO.Path]::GetTempPath()) "volt-install-$([guid]::NewGuid())"
New-Item -ItemType Directory -Path $work | Out-Null

try {
  foreach ($name in 'SHA256SUMS', $archive) {
    Invoke-WebRequest -UseBasicParsing -Uri "$($BaseUrl.TrimEnd('/'))/$name" -OutFile (Join-Path $work $name)
  }
  $actual = (Get-FileHash -Algorithm SHA256 -LiteralPath (Join-Path $work $archive)).Hash
  if ((Get-Content -LiteralPath (Join-Path $work 'SHA256SUMS')) -notcontains "$actual  $archive") {
    throw "$archive does not have the checksum that SHA256SUMS gives. Nothing was installed."
  }

  # Git's tar, which may come first on PATH, takes a drive letter for a host.
  & (Join-Path $env:SystemRoot 'System32\tar.exe') -xzf (Join-Path $work $archive) -C $work volt.exe
  if ($LASTEXITCODE -ne 0) { throw "Cannot unpack $archive." }
  New-Item -ItemType Directory -Force -Path $Folder | Out-Null
  Move-Item -Force -LiteralPath (Join-Path $work 'volt.exe') -Destination (Join-Path $Folder 'volt.exe')
} finally {
  Remove-Item -Recurse -Force -LiteralPath $work
}

Write-Output "Installed $(& (Join-Path $Folder 'volt.exe') --version) in $Folder"
if (($env:Path -split ';') -notcontains $Folder) { Write-Output 'Add that folder to PATH.' }

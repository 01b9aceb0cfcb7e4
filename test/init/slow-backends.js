// New projects of Debian's Django, Rails and Go, set up as `volt init` says, with no Node on Volt's PATH.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { chmodSync, existsSync } from 'node:fs'
import { test } from 'node:test'
import { ensurePackages } from '../../scripts/system-packages.js'
import { edit, forbidReload, waitForStyle } from '../support/app.js'
import { openPage, serveFolder } from '../support/browser.js'
import { NO_NODE } from '../support/no-node.js'
import { createProject, execute, freePort, waitFor } from '../support/project.js'
import { startVolt } from '../support/running.js'
import { voltCommand } from '../support/runtime.js'

const skip =
  !ensurePackages(['python3-django', 'ruby-rails', 'puma', 'golang-go']) &&
  'It needs Debian, and root to install the backends'
const PYTHON = '/usr/bin/python3'

async function run(project, [command, ...args], env) {
  const { code, stdout, stderr } = await execute(command, args, { cwd: project.dir, env })
  assert.equal(code, 0, stdout + stderr)
  return stdout
}

/** Gives the code that init prints, by the sentence before it. A stylesheet becomes a second entry. */
async function init(project, root) {
  const { stdout } = await project.volt(['init', '--template', 'vue'], { env: NO_NODE })
  assert.equal((await project.volt(['install'], { env: NO_NODE })).code, 0)
  project.write({ [`${root}/site.css`]: 'body { tab-size: 7 }' })
  edit(project, 'volt.config.ts', "main.ts']", `main.ts', '${root}/site.css']`)
  const paragraphs = stdout.split('\n\n')
  return (sentence) =>
    paragraphs[paragraphs.findIndex((text) => text.includes(sentence)) + 1].replace(/^ {2}/gm, '')
}

/** `commandFor` is given a port. */
async function serve(t, cwd, commandFor, env) {
  const port = await freePort()
  const [command, ...args] = commandFor(port)
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, stdio: 'ignore' })
  t.after(() => child.kill('SIGKILL'))
  const url = `http://127.0.0.1:${port}/`
  await waitFor(() => fetch(url).then(Boolean, () => false), `${command} to listen`)
  return url
}

const textAt = async (url) => (await fetch(url)).text()

/** Each backend sends a policy under which only scripts with the nonce run. */
async function openApp(t, url) {
  const page = await openPage(t, url)
  await page.click('button')
  await page.getByText('Count: 1').waitFor()
  await waitForStyle(page, 'h1', 'font-size', '30px')
  await waitForStyle(page, 'body', 'tab-size', '7')
  assert.equal(await page.getAttribute('link[href*=site]', 'data-note'), '"<b>')
  assert.deepEqual(page.errors, [])
  return page
}

async function checkDev(t, project, root, url) {
  assert.match(await textAt(url), /Volt has no build and no dev server/)
  const volt = startVolt(t, project, ['dev', '--host', '127.0.0.1', '--port', '0'], { env: NO_NODE })
  await waitFor(() => existsSync(project.path('.volt/hot')))
  const page = await openApp(t, url)
  const assertNotReloaded = await forbidReload(page)
  edit(project, `${root}/App.vue`, 'Volt + Vue', 'Edited')
  await page.getByRole('heading', { name: 'Edited' }).waitFor()
  await page.getByText('Count: 1').waitFor()
  await assertNotReloaded()
  await page.close()
  volt.child.kill()
  await volt.exited
}

async function checkProduction(t, url, cdn, removeManifest) {
  const page = await openApp(t, url)
  assert.ok((await page.getAttribute('script[src]', 'src')).startsWith(cdn))
  removeManifest?.()
  assert.match(await textAt(url), /<script/)
}

const POLICY = "script-src 'nonce-abc' 'strict-dynamic'"

test('Django', { skip }, async (t) => {
  const project = createProject({}, { isolated: true })
  await run(project, [PYTHON, '-m', 'django', 'startproject', 'shop', '.'])
  const printed = await init(project, 'frontend')
  const own = `import os
DEBUG, ALLOWED_HOSTS, STATIC_ROOT, STATIC_URL = "CDN" not in os.environ, ["127.0.0.1"], "collected", os.environ.get("CDN", "/static/")
STATICFILES_DIRS = ["own"]
TEMPLATES[0].update(DIRS=["templates"], OPTIONS={**TEMPLATES[0]["OPTIONS"], "libraries": {"own": "django.templatetags.static"}})`
  project.write({
    'own/logo.txt': '',
    'shop/settings.py': [project.read('shop/settings.py'), own, printed('settings.py')].join('\n'),
    'shop/urls.py': `from django.shortcuts import render
from django.urls import path
def home(request):
    request.csp_nonce = "abc"
    response = render(request, "base.html", {"note": '"<b>'})
    response["Content-Security-Policy"] = "${POLICY}"
    return response
urlpatterns = [path("", home)]`,
    'templates/base.html': `<!doctype html>{% load own %}${printed('base template')}{% volt "site.css" data_note=note %}${printed('should appear')}`,
  })
  const server = (port) => [PYTHON, 'manage.py', 'runserver', '--noreload', `127.0.0.1:${port}`]
  await checkDev(t, project, 'frontend', await serve(t, project.dir, server))

  await project.volt(['build'], { env: NO_NODE })
  await run(project, [PYTHON, 'manage.py', 'collectstatic', '--no-input'])
  assert.ok(existsSync(project.path('collected/logo.txt')))
  project.remove('static')
  const CDN = `${await serveFolder(t, project.path('collected'))}/`
  await checkProduction(t, await serve(t, project.dir, server, { CDN }), CDN, () =>
    project.remove('collected/volt/manifest.json'),
  )
})

test('Rails', { skip }, async (t) => {
  const project = createProject({}, { isolated: true })
  const skipped = [
    'bundle',
    'git',
    'active-record',
    'javascript',
    'bootsnap',
    'spring',
    'listen',
    'test',
    'action-mailer',
    'action-cable',
  ]
  await run(project, ['rails', 'new', 'shop', ...skipped.map((part) => `--skip-${part}`)])
  await run(project, ['sh', '-c', 'mv shop/* . && rm -r shop'])
  const printed = await init(project, 'app/frontend')
  const [program, args] = voltCommand([])
  project.write({
    Gemfile: "gem 'rails'\ngem 'puma'\n",
    'config/routes.rb': "Rails.application.routes.draw { root 'home#show' }",
    'config/initializers/policy.rb': `Rails.application.configure do
      config.content_security_policy { |policy| policy.script_src :strict_dynamic }
      config.content_security_policy_nonce_generator = ->(_) { 'abc' }
    end`,
    'app/controllers/home_controller.rb': 'class HomeController < ApplicationController; end',
    'app/views/home/show.html.erb': printed('should appear'),
    'app/views/layouts/application.html.erb': `<!doctype html>${printed('application.html.erb')}<%= volt_tags "site.css", data: { note: '"<b>' } %><%= yield %>`,
    'tools/volt': `#!/bin/sh\nexec ${[program, ...args].join(' ')} "$@"`,
  })
  chmodSync(project.path('tools/volt'), 0o755)
  edit(
    project,
    'config/environments/production.rb',
    'Rails.application.configure do',
    "Rails.application.configure do\n  config.asset_host = ENV['CDN']",
  )
  await run(project, ['bundle', 'install', '--local'])
  const server = (port) => [
    'ruby',
    'bin/rails',
    'server',
    '-b',
    '127.0.0.1',
    '-p',
    String(port),
    '-P',
    `tmp/${port}.pid`,
  ]
  await checkDev(t, project, 'app/frontend', await serve(t, project.dir, server))

  const CDN = await serveFolder(t, project.path('public'))
  const env = {
    CDN,
    RAILS_ENV: 'production',
    SECRET_KEY_BASE: 'test',
    PATH: `${project.path('tools')}:${process.env.PATH}`,
  }
  await run(project, ['ruby', 'bin/rails', 'assets:precompile'], env)
  await checkProduction(t, await serve(t, project.dir, server, env), CDN, () =>
    project.remove('public/volt/manifest.json'),
  )
})

test('Go', { skip }, async (t) => {
  const project = createProject({}, { isolated: true })
  await run(project, ['go', 'mod', 'init', 'example.test/shop'])
  const printed = await init(project, 'frontend')
  const layout = `<!doctype html>${printed('your layout').replace(' }}', ' "nonce" "abc" }}')}{{ volt "site.css" "nonce" "abc" "data-note" . }}${printed('should appear')}`
  project.write({
    'main.go': `package main
import ("html/template"; "net/http"; "os"; ${printed('your imports')})
func main() {
  page := template.Must(template.New("")${printed('parse templates')}.Parse(\`${layout}\`))
  ${printed('set up routes')}
  http.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
    w.Header().Set("Content-Security-Policy", "${POLICY}")
    if err := page.Execute(w, "\\"<b>"); err != nil { w.Write([]byte(err.Error())) }
  })
  http.ListenAndServe("127.0.0.1:"+os.Args[1], nil)
}`,
  })
  assert.equal(await run(project, ['gofmt', '-l', 'internal']), '')
  await run(project, ['go', 'build', '-o', 'early'])
  await checkDev(t, project, 'frontend', await serve(t, project.dir, (port) => ['./early', String(port)]))

  const deployed = createProject({}, { isolated: true })
  await project.volt(['build'], { env: NO_NODE })
  await run(project, ['go', 'build', '-o', deployed.path('shop')])
  await checkProduction(t, await serve(t, deployed.dir, (port) => ['./shop', String(port)]), '/volt/')
})

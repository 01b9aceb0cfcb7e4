import { execute } from './project.js'

/** A self-signed certificate for 127.0.0.1, which is also left in the project as `ca.pem`. */
export async function createCertificate(project) {
  const subject = ['-subj', '/CN=loopback', '-addext', 'subjectAltName=IP:127.0.0.1']
  const request = 'req -x509 -nodes -newkey rsa:2048 -keyout key.pem -out ca.pem'.split(' ')
  await execute('openssl', [...request, ...subject], { cwd: project.dir })
  return { key: project.read('key.pem'), cert: project.read('ca.pem') }
}

/** Debian's SOAP toolkits, each kept from fetching anything but loopback addresses and local files. */
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { launch } from './processes.js';
import { fileOf, scratchFolder } from './registry.js';

/** Debian's modules are not seen by another Python that comes first on the PATH. */
const PYTHON = '/usr/bin/python3';
const JAXWS_RUNTIME = '/usr/share/java/jaxws-rt.jar';

const guard = (name: string) => join(import.meta.dirname, 'toolkits', name);
const succeeds = (program: string, ...args: string[]) => spawnSync(program, args).status === 0;
const hasModule = (name: string) =>
  succeeds(PYTHON, '-c', `import importlib.util as u, sys; sys.exit(u.find_spec('${name}') is None)`);

/** For `skipIf`. The packages are python3-zeep, python3-suds, php-cli with php-soap, and jaxws with a JDK. */
export const INSTALLED = {
  zeep: hasModule('zeep'),
  suds: hasModule('suds'),
  php: succeeds('php', '-r', 'exit(extension_loaded("soap") ? 0 : 1);'),
  jaxws: existsSync(JAXWS_RUNTIME) && succeeds('sh', '-c', 'command -v wsimport && command -v javac'),
};

/** What a program prints. If it fails, the error has all of its output. */
async function outputOf(program: string, args: string[], env = {}) {
  const direct = { no_proxy: '*', NO_PROXY: '*', LC_ALL: 'C.UTF-8', ...env };
  const { status, stdout, stderr } = await launch(program, args, { env: direct }).finished;
  if (status !== 0) throw new Error(`${program} ended with ${status}:\n${stdout}\n${stderr}`);
  return stdout;
}

export function runPython(script: string, ...args: string[]) {
  return outputOf(PYTHON, ['-B', guard('loopback_only.py'), script, ...args]);
}

export function runPhp(script: string, ...args: string[]) {
  const settings = [`auto_prepend_file=${guard('loopback-only.php')}`, 'soap.wsdl_cache_enabled=0'];
  return outputOf('php', [...settings.flatMap((setting) => ['-d', setting]), script, ...args]);
}

/** A JAX-WS client in a scratch folder: call `wsimport` for each WSDL, then `compile`, then `run`. */
export class JavaClient {
  private readonly folder = scratchFolder();
  private readonly classPath = `${this.folder}:${JAXWS_RUNTIME}`;
  /** With a hosts file Java asks no name server. The other two shorten a short run. */
  private readonly jvm = [
    `-Djdk.net.hosts.file=${fileOf('127.0.0.1 localhost\n', 'hosts')}`,
    '-XX:TieredStopAtLevel=1',
    '-XX:+UseSerialGC',
  ];

  /** Takes a URL or a file, and options such as `-p PACKAGE`. Returns the warnings. */
  async wsimport(wsdl: string, ...options: string[]) {
    const args = ['-Xnocompile', '-encoding', 'UTF-8', '-d', this.folder, ...options, wsdl];
    const output = await outputOf('wsimport', args, { WSIMPORT_OPTS: this.jvm.join(' ') });
    return output.split('\n').filter((line) => /^\[(WARNING|ERROR)]/.test(line));
  }

  /** Compiles the sources along with all that was generated. */
  async compile(...sources: string[]) {
    const generated = readdirSync(this.folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.java'))
      .map((name) => join(this.folder, name));
    const options = ['-encoding', 'UTF-8', '-proc:none', '-cp', this.classPath, '-d', this.folder];
    await outputOf('javac', [...this.jvm.map((flag) => `-J${flag}`), ...options, ...generated, ...sources]);
  }

  run(mainClass: string, ...args: string[]) {
    return outputOf('java', [...this.jvm, '-cp', this.classPath, mainClass, ...args]);
  }
}

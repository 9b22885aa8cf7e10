/** The proxy that `http_proxy`, `https_proxy` and `no_proxy` name for a command's request. */
import { isIP } from 'node:net';
import proxyAddr from 'proxy-addr';
import { getProxyForUrl } from 'proxy-from-env';
import { faultOfLogin, type Proxy } from '../src/soap/http.js';
import { UsageError } from './exit.js';

const THIS_MACHINE = ['loopback', '0.0.0.0', '::'];

function variable(name: string): string {
  return (process.env[name] || process.env[name.toUpperCase()] || '').trim();
}

function isInRange(address: string, range: string): boolean {
  try {
    return proxyAddr.compile(range)(address, 0);
  } catch {
    // It is a host's name.
    return false;
  }
}

/** A proxy's loopback is not ours. As in curl, a name in `no_proxy` covers its subdomains, and a range its addresses. */
function goesDirect({ protocol, hostname, port, href }: URL): boolean {
  const address = hostname.replace(/^\[|\]$/g, '');
  if (isIP(address)) {
    const ranges = [...THIS_MACHINE, ...variable('no_proxy').split(/[,\s]+/)];
    return getProxyForUrl(href) === '' || ranges.some((range) => isInRange(address, range));
  }
  const labels = hostname.replace(/\.$/, '').split('.');
  const domains = labels.map((_label, index) => labels.slice(index).join('.'));
  const spellings = domains.flatMap((domain) => [domain, `.${domain}`]);
  return domains.includes('localhost') || spellings.some((one) => getProxyForUrl(`${protocol}//${one}:${port}`) === '');
}

export function proxyFromVariables(url: URL): Proxy | undefined {
  const isSecure = url.protocol === 'https:';
  const name = isSecure ? 'https_proxy' : 'http_proxy';
  const given = variable(name);
  if (given === '' || goesDirect(url)) return undefined;
  // A bare host and port is a plain HTTP proxy, whatever it carries.
  const proxy = given.includes('://') ? given : `http://${given}`;
  const fault = faultOfLogin(proxy);
  if (fault !== undefined || !/^https?:/i.test(proxy) || !URL.canParse(proxy)) {
    throw new UsageError(`${name} cannot be used. ${fault ?? 'It is not an http or https URL.'}`);
  }
  return {
    name: `the proxy ${new URL(proxy).origin}, which ${name} names`,
    agent: async (signal) =>
      isSecure
        ? new (await import('https-proxy-agent')).HttpsProxyAgent(proxy, { signal })
        : new (await import('http-proxy-agent')).HttpProxyAgent(proxy, { signal }),
  };
}

/** The addresses that the registry may call on a publisher's word. */
import { BlockList, isIP } from 'node:net';
import { domainToASCII } from 'node:url';
import type { ValueType } from './value-types.js';

const HOST = /^(\*\.)?(?:[a-z\d_](?:[\w-]*[a-z\d])?\.)*[a-z](?:[\w-]*[a-z\d])?$/;

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIP(address) === 6 ? 'ipv6' : 'ipv4';
}

/** This machine, and what only its own network link can reach, such as a cloud's metadata service. */
const LOCAL = new BlockList();
for (const [address, bits] of [
  ['0.0.0.0', 8],
  ['127.0.0.0', 8],
  ['169.254.0.0', 16],
  ['::', 127],
  ['fe80::', 10],
] as const) {
  LOCAL.addSubnet(address, bits, familyOf(address));
}

/** Also finds one that is written as IPv6. */
const IPV4 = new BlockList();
IPV4.addSubnet('0.0.0.0', 0);

export class AllowList {
  private readonly hosts = new Set<string>();
  private readonly domains: string[] = [];
  /** Apart, since one BlockList would find every IPv4 address in ::/0. */
  private readonly ranges = { ipv4: new BlockList(), ipv6: new BlockList() };
  private hasRanges = false;

  /** False if the entry is not understood. */
  add(entry: string): boolean {
    const [, address = '', bits] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(entry.replace(/^\[(.*)\]/, '$1')) ?? [];
    if (isIP(address) !== 0) {
      const most = isIP(address) === 6 ? 128 : 32;
      if (Number(bits) > most) return false;
      this.ranges[familyOf(address)].addSubnet(address, bits === undefined ? most : Number(bits), familyOf(address));
      return (this.hasRanges = true);
    }
    // A URL's host is compared in its ASCII form.
    const host = (/^[\p{L}\p{M}\d_.*-]+$/u.test(entry) ? domainToASCII(entry) : '').replace(/\.$/, '');
    if (!HOST.test(host)) return false;
    if (host.startsWith('*.')) this.domains.push(host.slice(1));
    else this.hosts.add(host);
    return true;
  }

  /** Whether it is allowed by its name, wherever that leads. */
  names(host: string): boolean {
    return this.hosts.has(host.replace(/\.$/, ''));
  }

  /** Whether it could be allowed, so that its name is worth looking up. */
  mayAllow(host: string): boolean {
    return this.hasRanges || this.names(host) || this.inDomain(host);
  }

  /** Anyone may hold a name under a domain, so that does not lead to this machine. */
  allows(host: string, address: string): boolean {
    const family = familyOf(address);
    const inRange = this.ranges[IPV4.check(address, family) ? 'ipv4' : 'ipv6'].check(address, family);
    return this.names(host) || inRange || (this.inDomain(host) && !LOCAL.check(address, family));
  }

  inDomain(host: string): boolean {
    return this.domains.some((domain) => host.replace(/\.$/, '').endsWith(domain));
  }
}

export const allowList: ValueType<AllowList> = {
  allowed: 'hosts, *.domains and address ranges, separated by commas, as in app.example.org,*.example.net,10.0.0.0/8',
  parse(text) {
    const list = new AllowList();
    const entries = text.split(',').map((entry) => entry.trim());
    return entries.every((entry) => entry === '' || list.add(entry)) ? list : undefined;
  },
};

/** HTTP and TCP below the level of a client library, on loopback. */
import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { portOf } from '../../src/server/listeners.js';
import { Reply } from './soap.js';

/** A connection to write to by hand. `reply` is what had arrived when the other side closed it. */
export async function openSocket(url: string) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  let received = '';
  socket.setEncoding('utf8').on('data', (text) => (received += String(text)));
  socket.on('error', () => undefined);
  const soFar = () => new Reply(Number(received.slice(9, 12)), {}, received.slice(received.indexOf('\r\n\r\n') + 4));
  const reply = new Promise<Reply>((resolve) => socket.on('close', () => resolve(soFar())));
  return { socket, soFar, reply };
}

export const postHead = (path: string, length: number, more = '') =>
  `POST ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\nContent-Length: ${length}\r\n${more}\r\n`;

/** Stands between the registry and a server of the test's, and fails as networks do. */
export class Proxy {
  private state: 'open' | 'refusing' | 'silent' = 'open';
  private readonly links = new Set<Socket[]>();
  private readonly server = createServer({ allowHalfOpen: true }, (client) => this.accept(client));
  /** The target's URL, by way of the proxy. */
  url = '';
  /** A connection goes silent when the registry sends something that this matches. */
  silenceOn: RegExp | undefined;

  private constructor(private readonly target: URL) {}

  static async to(url: string) {
    const proxy = new Proxy(new URL(url));
    await once(proxy.server.listen(0, '127.0.0.1'), 'listening');
    proxy.url = Object.assign(new URL(url), { port: portOf(proxy.server) }).href;
    return proxy;
  }

  /** Resets every connection, and each new one. */
  refuse() {
    this.state = 'refusing';
    for (const link of this.links) for (const socket of link) socket.destroy();
  }

  /** Drops everything: nothing is passed on, not even a close. The present connections stay that way for good. */
  silence() {
    this.state = 'silent';
    this.links.forEach(cut);
  }

  reopen() {
    this.state = 'open';
  }

  close() {
    this.refuse();
    this.server.close();
  }

  private accept(client: Socket) {
    client.on('error', () => undefined);
    if (this.state === 'refusing') return void client.resetAndDestroy();
    if (this.state === 'silent') return void this.links.add([client.resume()]);
    const server = connect(Number(this.target.port), '127.0.0.1').on('error', () => undefined);
    const link = [client, server];
    this.links.add(link);
    client.on('data', (data) => (this.silenceOn?.test(data.toString('latin1')) ? cut(link) : server.write(data)));
    server.on('data', (data) => client.write(data));
    client.on('end', () => server.end());
    server.on('end', () => client.end());
  }
}

function cut(link: Socket[]) {
  for (const socket of link) socket.removeAllListeners('data').removeAllListeners('end');
}

import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { validateOfficially } from '../support/official-schemas.js';
import { envelope, post, Reply } from '../support/soap.js';
import { binding, bindings, business, name, service, services, tag } from '../v3/support.js';

export const sub = (element: string, ...content: string[]) => tag(`sub:${element}`, ...content);
export const filter = (call: string, content = '', attributes = '') =>
  sub('subscriptionFilter', `<${call} ${attributes}>${content}</${call}>`);
export const period = (start?: string, end?: string) =>
  sub('coveragePeriod', start ? sub('startPoint', start) : '', end ? sub('endPoint', end) : '');
export const listening = (bindingKey: string, interval = 'PT1S') =>
  tag('bindingKey', bindingKey) + sub('notificationInterval', interval);

export function subscriber(target: { url: string }, { token }: { token: string }) {
  const send = (call: string, content = '') =>
    post(
      `${target.url}/uddi/v3/subscription`,
      envelope(
        `<sub:${call} xmlns:sub="urn:uddi-org:sub_v3" xmlns="urn:uddi-org:api_v3">${tag('authInfo', token)}${content}</sub:${call}>`,
      ),
    );
  const save = (content: string, attributes = '') =>
    send('save_subscription', `<sub:subscription ${attributes}>${content}</sub:subscription>`);
  const results = (key: string, coverage = period(), token = '') =>
    send('get_subscriptionResults', sub('subscriptionKey', key) + coverage + (token && sub('chunkToken', token)));
  /** Saves one. `next` gives what has changed since the last call of it. */
  async function subscribe(content: string, attributes = '') {
    const key = (await save(content, attributes)).ok.one('//subscriptionKey');
    let since = (await results(key)).ok.one('//endPoint');
    const next = async () => {
      const reply = (await results(key, period(since))).ok;
      since = reply.one('//endPoint');
      return reply;
    };
    return { key, next };
  }
  return Object.assign(send, { save, results, subscribe });
}

export const deletedIn = (reply: Reply) => reply.all('//keyBag[deleted="true"]/*[position() > 1]');

/** The names in the results, apart from the filter that the reply repeats. */
export const namesIn = (reply: Reply) => reply.all('//name[not(ancestor::subscription)]');

/** A listener on loopback. `answer` gives the HTTP status, and only what got a 200 is `heard`. */
export async function startListener() {
  const listener = {
    url: '',
    heard: new Array<Reply>(),
    tries: 0,
    answer: (_path: string): number | Promise<number> => 200,
  };
  const server = createServer((request, response) => {
    void text(request).then(
      async (body) => {
        validateOfficially(body);
        listener.tries++;
        const status = await listener.answer(request.url ?? '');
        if (status === 200) listener.heard.push(new Reply(200, request.headers, body));
        response.writeHead(status, { 'content-type': 'text/xml', location: '/elsewhere' }).end(envelope(''));
      },
      () => undefined,
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  listener.url = `http://127.0.0.1:${server.address().port}`;
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  return listener;
}

/** Publishes an address, and returns its bindingKey. */
export async function bindingAt(publish: (call: string, content: string) => Promise<Reply>, address: string) {
  const content = name('Listening') + services(service('', bindings(binding('', tag('accessPoint', address)))));
  return (await publish('save_business', business('', content))).ok.one('//@bindingKey');
}

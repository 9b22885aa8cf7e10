/** What 1,000 subscriptions cost a save, and how soon a one-second subscriber hears. */
import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { toV3Key } from '../src/model/v3-keys.js';
import { portOf } from '../src/server/listeners.js';
import type { Defer } from '../src/server/open-database.js';
import { writeEnvelope } from '../src/soap/envelope.js';
import { saveBusiness } from './calls.js';
import { firstWordOf } from './data.js';
import { median, millisecondsOf, rateOf, report, ROUNDS } from './measure.js';
import type { OwnRegistry } from './servers.js';
import { matches, post, type Target } from './target.js';

const SUBSCRIPTIONS = 1000;
const WILDCARDS = '<findQualifiers><findQualifier>approximateMatch</findQualifier></findQualifiers>';

function findingNames(pattern: string): string {
  return `<find_business>${WILDCARDS}<name>${pattern}</name></find_business>`;
}

/** The first ten each match one save in 400. The others watch a business, or a name, that the saves leave alone. */
function filterOf(index: number, target: Target): string {
  if (index < 10) return findingNames(`${firstWordOf(index)} %`);
  if (index % 2 === 0) return findingNames(`Watched ${index} %`);
  return `<get_businessDetail><businessKey>${toV3Key(target.businessKeys[index] ?? '')}</businessKey></get_businessDetail>`;
}

export async function measureSubscriptions(
  registry: OwnRegistry,
  target: Target,
  seconds: number,
  defer: Defer,
): Promise<void> {
  const heard = new EventEmitter();
  const listener = createServer((request, response) => {
    void text(request).then((body) => {
      for (const name of matches(body, /<name>(Watched \d+ \d+)</g)) heard.emit(name);
      response.end(writeEnvelope(''));
    });
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  defer(() => listener.close().closeAllConnections());
  await registry.setProperty('outboundAllowList', '127.0.0.1');
  await registry.setProperty('subscriptionsPerPublisher', String(SUBSCRIPTIONS));

  const saveNamed = (name: string, content = ''): Promise<string> =>
    post(
      target.publishingUrl,
      target.saving(
        'save_business',
        1,
        `<businessEntity businessKey=""><name>${name}</name>${content}</businessEntity>`,
      ),
    );
  const accessPoint = `<accessPoint URLType="http">http://127.0.0.1:${portOf(listener)}/</accessPoint>`;
  const service = `<businessService><bindingTemplates><bindingTemplate>${accessPoint}</bindingTemplate></bindingTemplates></businessService>`;
  const [bindingKey = ''] = matches(
    await saveNamed('Listener', `<businessServices>${service}</businessServices>`),
    /bindingKey="([^"]+)"/g,
  );
  const send = (call: string, content: string[]): Promise<string> =>
    post(
      `${registry.url}/uddi/v3/subscription`,
      writeEnvelope(
        `<s:${call} xmlns:s="urn:uddi-org:sub_v3" xmlns="urn:uddi-org:api_v3"><authInfo>${target.tokens[1] ?? ''}</authInfo>${content.join('')}</s:${call}>`,
      ),
    );
  const subscriptions = Array.from(
    { length: SUBSCRIPTIONS },
    (_, index) =>
      `<s:subscription><s:subscriptionFilter>${filterOf(index, target)}</s:subscriptionFilter>` +
      `<bindingKey>${toV3Key(bindingKey)}</bindingKey><s:notificationInterval>PT1S</s:notificationInterval></s:subscription>`,
  );

  const [without, beside, delays]: [number[], number[], number[]] = [[], [], []];
  for (let round = 0; round < ROUNDS; round++) {
    without.push(await rateOf(saveBusiness(target), seconds));
    const keys = matches(await send('save_subscription', subscriptions), /subscriptionKey>([^<]+)<\//g);
    // Each new subscription is looked at once.
    await sleep(5000);
    const load = rateOf(saveBusiness(target), seconds);
    for (const end = Date.now() + 1000 * seconds; Date.now() < end;) {
      const name = `Watched 10 ${delays.length}`;
      const hearing = once(heard, name);
      await saveNamed(name);
      delays.push(await millisecondsOf(() => hearing));
    }
    beside.push(await load);
    await send(
      'delete_subscription',
      keys.map((key) => `<s:subscriptionKey>${key}</s:subscriptionKey>`),
    );
  }
  report(
    ['Subscriptions', 'Measured'],
    [
      ['Saves a second with none', median(without)],
      [`Saves a second with ${SUBSCRIPTIONS.toLocaleString('en')}`, median(beside)],
      ['Share kept', median(beside) / median(without)],
      ['Median ms until a one-second subscriber hears, under that load', median(delays)],
      [`Slowest of ${delays.length}`, Math.max(...delays)],
    ],
  );
}

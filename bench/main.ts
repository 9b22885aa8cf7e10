import { availableParallelism, cpus } from 'node:os';
import { Command } from 'commander';
import { GROUP } from '../src/model/accounts.js';
import type { Defer } from '../src/server/open-database.js';
import { withDeferred } from '../src/server/start.js';
import { set_roleQuotaLimits } from '../src/wire/admin/quotas.js';
import { add_user } from '../src/wire/admin/users.js';
import { measureBackup } from './backup.js';
import { findsWithSaves, hardFinds, inquiryCalls, saveBusiness, type Call } from './calls.js';
import { IN_V2, IN_V3, type Dialect } from './dialects.js';
import { CONNECTIONS } from './drive.js';
import { takeUp } from './kept.js';
import { latenciesOf, median, millisecondsOf, ratesBeside, report, ROUNDS } from './measure.js';
import { measureReplication } from './replication.js';
import { awaitIndex, measureSearch } from './search.js';
import { OwnRegistry, PASSWORD, startBaseline } from './servers.js';
import { measureSubscriptions } from './subscriptions.js';
import { Target } from './target.js';

interface Options {
  sizes: string;
  seconds: string;
  replication: boolean;
  only?: string;
  folder?: string;
  inquiryUrl?: string;
  publishingUrl?: string;
  user: string;
}

/** Limits that are counted and checked on every save, and never reached. */
const QUOTA = {
  name: 'bench',
  businesses: 10_000_000,
  servicesPerBusiness: 100_000,
  bindingsPerService: 100,
  tModels: 1000,
  assertions: 1000,
};

/** Another vendor's registry is measured in v2 alone. */
function dialectsOf({ inquiryUrl }: Options): Dialect[] {
  return inquiryUrl === undefined ? [IN_V2, IN_V3] : [IN_V2];
}

async function measureRates(target: Target, baseline: Call, options: Options): Promise<void> {
  const seconds = Number(options.seconds);
  const sizes = options.sizes.split(',').map(Number);
  const rows = new Map<string, number[]>();
  for (const size of sizes) {
    console.error(`Filling to ${size} businesses, and measuring.`);
    await target.fill(size);
    if (options.inquiryUrl === undefined) await awaitIndex(target);
    // Saves come last, since they make the registry larger.
    for (const calls of [
      dialectsOf(options).flatMap((dialect) => inquiryCalls(target, dialect)),
      dialectsOf(options).flatMap((dialect) => [
        findsWithSaves(target, dialect),
        ...[...new Set([1, target.tokens.length])].map((users) => saveBusiness(target, 2, users, dialect)),
      ]),
    ]) {
      for (const [name, figures] of await ratesBeside(baseline, calls, seconds)) {
        rows.set(name, [...(rows.get(name) ?? []), ...figures]);
      }
    }
  }
  report(
    [
      'Call',
      ...sizes.flatMap((size) => [
        `A second at ${size.toLocaleString('en')}`,
        '99th percentile, ms',
        'Baseline',
        'Share',
      ]),
      'Rate kept',
    ],
    [...rows].map(([name, figures]) => [name, ...figures, (figures.at(-4) ?? NaN) / (figures[0] ?? NaN)]),
  );
}

async function measureHardFinds(target: Target, options: Options): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const call of dialectsOf(options).flatMap((dialect) => hardFinds(target, dialect))) {
    const times = await latenciesOf(call, 51);
    rows.push([call.name, median(times), Math.max(...times)]);
  }
  report(['Find', 'Median ms', 'Slowest ms'], rows);
}

/** Each size gets a process of its own, since a peak cannot be undone. */
async function measureFootprint(registry: OwnRegistry, target: Target, peak: number): Promise<void> {
  const starts: number[] = [];
  const rows: number[][] = [];
  for (const services of [100, 1000, 10_000]) {
    await registry.stop();
    starts.push(await millisecondsOf(() => registry.start()));
    await latenciesOf(saveBusiness(target), 20);
    const [call, before] = [saveBusiness(target, services), registry.memory()];
    const [first = NaN] = await latenciesOf(call, 1);
    const growth = registry.memory() - before;
    rows.push([services, call.next().body.length / 1e6, median([first, ...(await latenciesOf(call, 4))]), growth]);
  }
  report(['Services in one save', 'Request MB', 'Median ms', 'Added to the peak, MB'], rows);
  report(
    ['Server', 'Measured'],
    [
      ['Peak resident MB while filled and driven', peak],
      ['Seconds to a second start', median(starts) / 1000],
    ],
  );
}

async function ownTarget(registry: OwnRegistry): Promise<Target> {
  await registry.start();
  const target = new Target(`${registry.url}/uddi/inquiry`, `${registry.url}/uddi/publishing`);
  await takeUp(target, registry.dataDir);
  await registry.administer(set_roleQuotaLimits, { quotaGroup: QUOTA });
  for (let index = 0; index < CONNECTIONS; index++) {
    const user = { name: `bench${index}`, password: PASSWORD, groups: [GROUP.publisher, QUOTA.name] };
    if (target.interfaces.length === 0) await registry.administer(add_user, user);
    await target.logIn(`bench${index}`, PASSWORD);
  }
  return target;
}

async function run(options: Options, defer: Defer): Promise<object> {
  console.log(`${availableParallelism()} cores of ${cpus()[0]?.model ?? ''}, Node.js ${process.versions.node}.`);
  const baseline = await startBaseline(defer);
  const { inquiryUrl, publishingUrl = inquiryUrl ?? '' } = options;
  const registry = inquiryUrl === undefined ? new OwnRegistry(defer, options.folder) : undefined;
  const target = registry ? await ownTarget(registry) : new Target(inquiryUrl ?? '', publishingUrl);
  if (!registry) await target.logIn(options.user, process.env.UDDI_PASSWORD ?? '');
  const wanted = (part: string): boolean => options.only?.split(',').includes(part) ?? true;
  if (wanted('rates')) await measureRates(target, baseline, options);
  else await target.fill(Number(options.sizes.split(',').at(-1)));
  const indexing = registry ? await millisecondsOf(() => awaitIndex(target)) : 0;
  if (wanted('finds')) await measureHardFinds(target, options);
  if (!registry) return {};
  const peak = registry.memory();
  if (wanted('search')) {
    await measureSearch(target);
    console.log(`\nThe search index was complete ${(indexing / 1000).toFixed(1)} s after the last saves.`);
  }
  if (wanted('subscriptions')) await measureSubscriptions(registry, target, Number(options.seconds), defer);
  if (wanted('backup')) await measureBackup(registry, defer);
  if (options.replication && wanted('replication')) {
    await measureReplication(registry, target, ROUNDS * Number(options.seconds), defer);
  }
  if (wanted('memory')) await measureFootprint(registry, target, peak);
  return {};
}

const options = new Command('npm run bench --')
  .option('--sizes <counts>', 'the numbers of businesses to measure at, from 8000 up', '10000,100000')
  .option('--seconds <seconds>', 'how long each call is driven in each round', '4')
  .option(
    '--only <parts>',
    'some of rates, finds, search, subscriptions, backup, replication and memory, separated by commas',
  )
  .option('--folder <path>', 'keep the registry there for the next run; both need the same UDDI_PASSWORD')
  .option('--no-replication', 'leave replication out')
  .option('--inquiry-url <url>', 'measure this empty UDDI v2 registry; what is published to it stays')
  .option('--publishing-url <url>', 'its publishing endpoint')
  .option('--user <name>', 'its publisher, whose password is in UDDI_PASSWORD', 'uddi_publisher')
  .parse()
  .opts<Options>();

await (await withDeferred((defer) => run(options, defer))).stop();

import type { Worker } from 'node:cluster';
import {
  AggregatorRegistry,
  collectDefaultMetrics,
  Counter,
  Gauge,
  Histogram,
  Registry as Collection,
} from 'prom-client';
import type { ErrorCode } from '../model/errors.js';
import type { Database } from '../store/database/database.js';

let processMetrics: Collection | undefined;

function ofProcess(): Collection {
  if (!processMetrics) {
    collectDefaultMetrics({ register: (processMetrics = new Collection()), eventLoopMonitoringPrecision: 100 });
  }
  return processMetrics;
}

export class Metrics {
  readonly collection = Collection.merge([ofProcess()]);

  private readonly calls = new Counter({
    name: 'uddi_calls_total',
    help: 'SOAP calls answered, faults included.',
    labelNames: ['endpoint', 'call'],
    registers: [this.collection],
  });

  private readonly faults = new Counter({
    name: 'uddi_faults_total',
    help: 'SOAP faults, by UDDI error code.',
    labelNames: ['endpoint', 'code'],
    registers: [this.collection],
  });

  private readonly latency = new Histogram({
    name: 'uddi_call_duration_seconds',
    help: 'Time to answer a SOAP call.',
    labelNames: ['call'],
    buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5],
    registers: [this.collection],
  });

  private asked: Promise<string> | undefined;

  /** `worker` is this process, if it is one of several. */
  constructor(
    db: Database,
    private readonly worker?: Worker,
  ) {
    this.gauge(
      'uddi_db_connections',
      'Pooled connections that are open or idle, and requests waiting for one.',
      'state',
      () => Object.entries(db.usage),
      'sum',
    );
    if (!worker) return;
    // Making one has this worker answer the first process.
    new AggregatorRegistry();
    AggregatorRegistry.setRegistries(this.collection);
  }

  /** Those of all the workers together, if there are several. Empty if one of them did not answer. */
  text(): Promise<string> {
    const { worker } = this;
    if (!worker) return this.collection.metrics();
    return (this.asked ??= new Promise((resolve) => {
      const hear = ({ metrics }: { metrics?: string }): void => {
        if (metrics === undefined) return;
        worker.off('message', hear);
        this.asked = undefined;
        resolve(metrics);
      };
      worker.on('message', hear).send({ wantsMetrics: true });
    }));
  }

  /** A gauge with one label, read at every scrape. What comes from the database is the same for every worker. */
  gauge(
    name: string,
    help: string,
    label: string,
    read: () => [string, number][] | Promise<[string, number][]>,
    aggregator: 'max' | 'sum' = 'max',
  ): void {
    const gauge = new Gauge({
      name,
      help,
      labelNames: [label],
      registers: [],
      aggregator,
      async collect() {
        const values = await read();
        this.reset();
        for (const [key, value] of values) this.set({ [label]: key }, value);
      },
    });
    this.collection.registerMetric(gauge);
  }

  /** A counter with one label. Returns the function that adds one. */
  counter(name: string, help: string, label: string): (value: string) => void {
    const counter = new Counter({ name, help, labelNames: [label], registers: [this.collection] });
    return (value) => counter.inc({ [label]: value });
  }

  observe(endpoint: string, call: string, seconds: number, outcome: ErrorCode): void {
    this.calls.inc({ endpoint, call });
    this.latency.observe({ call }, seconds);
    if (outcome !== 'E_success') this.faults.inc({ endpoint, code: outcome });
  }
}

import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** Begun late, one of these would run on alone. A fresh checkout has no earlier durations to sort by. */
const LONGEST = [
  'replication/lost-records',
  'faults/large-replies',
  'console/in-a-browser',
  'upgrade/upgrade',
  'replication/upkeep',
  'faults/overload',
  'server/containers',
  'catalogue/health',
  'docs/walkthroughs',
  'faults/database-away',
  'v3/toolkits',
  'server/start-up',
  'moving/import-from',
  'replication/restoring',
  'server/workers',
  'faults/kills',
  'faults/contention',
  'docs/moving',
];

class LongestFirst extends BaseSequencer {
  async sort(files) {
    const first = LONGEST.flatMap((name) => files.filter(({ moduleId }) => moduleId.endsWith(`/${name}.test.ts`)));
    return [...new Set([...first, ...(await super.sort(files))])];
  }
}

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'soak' ? 'test/**/*.soak.ts' : 'test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    setupFiles: 'test/support/each-file.ts',
    // Loading the code again for each file would take longer than most files' tests.
    isolate: false,
    // Many tests spend their time waiting for another process.
    maxWorkers: 4,
    sequence: { sequencer: LongestFirst },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));

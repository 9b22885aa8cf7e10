/** Whether an endpoint answers. */
import type { VNode } from 'preact';
import { getHealth, isChecking } from '../../catalogue/health/health.js';
import type { Registry } from '../../context/registry.js';
import type { BindingTemplate } from '../../model/entities.js';
import { FAILURES_UNTIL_DOWN, type Health } from '../../model/health.js';
import { PATH } from '../paths.js';
import { Badge, Card, Facts, Time } from './parts.js';

const MOST_MARKED = 1000;
const SOON_MS = 14 * 86_400_000;

const LOOKS = {
  up: { tone: 'good', label: 'Up' },
  down: { tone: 'bad', label: 'Down' },
  unchecked: { tone: undefined, label: 'Unchecked' },
} as const;

/** For a list of bindings. While checks are off it is empty, since all would say the same. */
export function healthAmong(registry: Registry, bindings: BindingTemplate[]): Promise<Map<string, Health>> {
  const shown = isChecking(registry) ? bindings.slice(0, MOST_MARKED) : [];
  return getHealth(
    registry,
    shown.map(({ bindingKey }) => bindingKey),
  );
}

export function HealthMark({ health }: { health?: Health }): VNode | null {
  if (!health) return null;
  const { tone, label } = LOOKS[health.status];
  const left = Date.parse(health.certificateExpires ?? '') - Date.now();
  return (
    <span class="health" title={health.reason}>
      <Badge tone={tone}>{label}</Badge>
      {left < SOON_MS && <Badge tone="warn">{left < 0 ? 'Certificate expired' : 'Certificate expires soon'}</Badge>}
    </span>
  );
}

export function HealthCard({ health }: { health: Health }): VNode {
  const { status, since, checkedAt, failures, reason, certificateExpires } = health;
  const streak = failures > 0 && status !== 'down' && `${failures}. With ${FAILURES_UNTIL_DOWN} it is down.`;
  return (
    <Card title="Health" action={<a href={PATH.deadEndpoints}>Dead endpoints</a>}>
      <Facts
        facts={[
          ['Status', <HealthMark health={health} />],
          ['Since', since && <Time iso={since} />],
          ['Reason', reason],
          ['Failures in a row', streak],
          ['Last checked', checkedAt && <Time iso={checkedAt} />],
          ['Certificate valid until', certificateExpires && <Time iso={certificateExpires} />],
        ]}
      />
    </Card>
  );
}

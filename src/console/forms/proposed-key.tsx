/** The key that a publisher may choose for a new entity. */
import type { VNode } from 'preact';
import { namesOf } from '../../keys/spelling.js';
import { CANONICAL } from '../../model/canonical-tmodels.js';
import type { EntityKind, EntityTypes } from '../../model/entities.js';
import { flawInV3Key, isGenerator } from '../../model/v3-keys.js';
import { categoriesOf } from '../../model/v3-parts.js';
import { getRegisteredInfo } from '../../publish/registered-info.js';
import { partitionOf } from '../keys.js';
import { newEntityPath } from '../paths.js';
import { TextField } from '../views/fields.js';
import { Card } from '../views/parts.js';
import type { Member } from '../visitor.js';
import type { Draft } from './draft.js';

const FIELD = 'proposedKey';
const MOST_OFFERED = 20;
const GENERATOR_TYPE = { tModelKey: CANONICAL.types, keyName: 'uddi-org:types', keyValue: 'keyGenerator' };

/** The keys of the member's key generators, but for hidden ones. */
export async function generatorsOf(member: Member): Promise<string[]> {
  const { tModelInfos } = await getRegisteredInfo(member, { infoSelection: 'visible' });
  const names = await namesOf(
    member.registry.db,
    tModelInfos.map(({ tModelKey }) => tModelKey),
  );
  return [...names.values()].filter(isGenerator).sort().slice(0, MOST_OFFERED);
}

/** A generator's key brings the category that must go with it. A key that is wrong is marked in the draft. */
export function withProposedKey<K extends EntityKind>(kind: K, value: EntityTypes[K], draft: Draft): EntityTypes[K] {
  const key = draft.take(FIELD).trim().toLowerCase();
  if (key === '') return value;
  const flaw = flawInV3Key(key);
  if (flaw) draft.problems.set(FIELD, `This is not a UDDI v3 key: ${flaw}.`);
  else if (kind !== 'tModel' && isGenerator(key)) draft.problems.set(FIELD, 'Only a tModel can be a key generator.');
  const keyed = { ...value, [`${kind}Key`]: key };
  const marked = categoriesOf(value).some(
    ({ tModelKey, keyValue }) => tModelKey === CANONICAL.types && keyValue.toLowerCase() === 'keygenerator',
  );
  if (kind !== 'tModel' || !isGenerator(key) || marked) return keyed;
  return { ...keyed, categoryBag: [...(value.categoryBag ?? []), GENERATOR_TYPE] };
}

export function ProposedKey({
  kind,
  draft,
  generators,
}: {
  kind: EntityKind;
  draft: Draft;
  generators: string[];
}): VNode {
  const starts = generators.map(partitionOf);
  const example = kind === 'tModel' && starts.length === 0 ? 'keygenerator' : 'orders';
  return (
    <Card title="Key">
      <TextField
        name={FIELD}
        label={`Proposed ${kind}Key`}
        value={draft.text(FIELD)}
        problem={draft.problems.get(FIELD)}
        hint="Optional. Left empty, the registry makes one. A key can never be changed."
        choices={starts}
        input={{
          autocomplete: 'off',
          spellcheck: false,
          placeholder: `e.g. ${starts[0] ?? 'uddi:example.com:'}${example}`,
        }}
      />
      <p class="hint">
        {starts.length > 0 && (
          <>
            Your key generators allow keys that start with{' '}
            {starts.map((start, index) => [index > 0 && ', ', <code>{start}</code>])} and have one more part.{' '}
          </>
        )}
        To claim a domain, give {kind === 'tModel' ? 'this tModel' : <a href={newEntityPath('tModel')}>a new tModel</a>}{' '}
        a key such as <code>uddi:example.com:keygenerator</code>. It gets the category keyGenerator, and the keys
        beneath it are yours.
      </p>
    </Card>
  );
}

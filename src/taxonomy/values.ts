/** The registry's own check of one keyValue. */
import { CANONICAL } from '../model/canonical-tmodels.js';
import { quote, UddiError } from '../model/errors.js';
import type { ValueSet } from '../model/value-sets.js';
import { isRuled, whyUnvalidatable } from './checking.js';
import { acceptedWithoutList, isAccepted } from './codes.js';
import type { Facts } from './facts.js';
import { invalid, notAllowed, RULES, type Objection } from './rules.js';
import { PROPERTY_OF, type ValueUse } from './uses.js';

const VERDICTS = {
  E_invalidValue: 'is not a valid value of',
  E_valueNotAllowed: 'is not allowed here as a value of',
  E_unvalidatable: 'cannot be checked against',
};

function objectionOfList({ tModelKey, keyValue }: ValueUse, set: ValueSet, facts: Facts): Objection | undefined {
  if (tModelKey === CANONICAL.types && keyValue === 'tModel') {
    return notAllowed('it only heads the list; use a value beneath it');
  }
  const complete = set.list?.complete ?? true;
  if (isAccepted(tModelKey, keyValue, complete, (value) => facts.isListed(tModelKey, value))) return undefined;
  return invalid(
    complete
      ? 'the list does not have it (codes are compared exactly)'
      : `that set takes ${acceptedWithoutList(tModelKey)}`,
  );
}

function objectionTo(use: ValueUse, set: ValueSet, facts: Facts): Objection | undefined {
  switch (facts.checking(set)) {
    case 'values':
      return objectionOfList(use, set, facts);
    case 'rule':
      return isRuled(use.tModelKey) ? RULES[use.tModelKey](use, facts) : undefined;
    case 'external':
      if (use.place !== 'assertion') return undefined;
      return {
        code: 'E_unvalidatable',
        reason: 'a validation service checks it, and validate_values cannot carry an assertion',
      };
    case 'unvalidatable':
      return { code: 'E_unvalidatable', reason: whyUnvalidatable(set, facts.properties) };
    case 'unchecked':
      return undefined;
  }
}

function cureFor({ place }: ValueUse, { cure, aboutRights }: Objection): string {
  const level = `${PROPERTY_OF[place]}=tmodel_existence`;
  return cure ?? (aboutRights ? level : `compatibility=lenient or ${level}`);
}

export function checkValue(use: ValueUse, set: ValueSet, facts: Facts): void {
  const objection = objectionTo(use, set, facts);
  if (!objection || (facts.properties.get('compatibility') === 'lenient' && !objection.aboutRights)) return;
  const { code, reason } = objection;
  const message = `${quote(use.keyValue)} ${VERDICTS[code]} ${set.name} (${set.tModelKey}): ${reason}.`;
  const cure = `With the property ${cureFor(use, objection)}, the registry would take it.`;
  throw new UddiError(code, `${message} ${cure}`, { subject: use.keyValue });
}

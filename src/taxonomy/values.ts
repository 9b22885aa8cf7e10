/** The registry's own check of one keyValue. */
import { CANONICAL } from '../model/canonical-tmodels.js';
import { quote, UddiError } from '../model/errors.js';
import { keyKindsOf, type ValueSet } from '../model/value-sets.js';
import { hasCategory, isRuled, validatorOf, validatorSpeaksV3, whyUnvalidatable } from './checking.js';
import { acceptedWithoutList, isAccepted } from './codes.js';
import type { Facts } from './facts.js';
import { invalid, notAllowed, objectionToKey, RULES, type Objection } from './rules.js';
import { PROPERTY_OF, type ValueUse } from './uses.js';

const VERDICTS = {
  E_invalidValue: 'is not a valid value of',
  E_valueNotAllowed: 'is not allowed here as a value of',
  E_unvalidatable: 'cannot be checked against',
};

function objectionOfList({ tModelKey, keyValue }: ValueUse, set: ValueSet, facts: Facts): Objection | undefined {
  if (tModelKey === CANONICAL.types && ['tModel', 'bindingTemplate'].includes(keyValue)) {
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

function objectionOfOwn(use: ValueUse, set: ValueSet, facts: Facts): Objection | undefined {
  const checking = facts.checking(set);
  if (checking === 'unvalidatable') {
    const codeInV3 = hasCategory(set, 'unvalidatable') ? undefined : 'E_unsupported';
    return { code: 'E_unvalidatable', codeInV3, reason: whyUnvalidatable(set, facts.properties) };
  }
  if (use.isGroup) return undefined;
  if (checking === 'values') return objectionOfList(use, set, facts);
  if (checking !== 'rule') return undefined;
  return isRuled(use.tModelKey) ? RULES[use.tModelKey](use, facts) : objectionToKey(use, keyKindsOf(set) ?? [], facts);
}

/** A list alone vouches for an assertion. */
function objectionOfValidator(use: ValueUse, set: ValueSet, facts: Facts): Objection | undefined {
  const uncarried = use.onlyInV3
    ? 'a binding or a group'
    : use.assertion && facts.checking(set) === 'external' && 'an assertion';
  if (!uncarried || validatorOf(set, facts.properties) === undefined || validatorSpeaksV3(set, facts.properties)) {
    return undefined;
  }
  const reason = `a validation service checks it, and validate_values cannot carry ${uncarried} unless the set is in externalValidationV3TModelKeys`;
  return { code: 'E_unvalidatable', codeInV3: 'E_unsupported', reason };
}

function cureFor({ place }: ValueUse, { cure, aboutRights }: Objection): string {
  const level = `${PROPERTY_OF[place]}=tmodel_existence`;
  return cure ?? (aboutRights ? level : `compatibility=lenient or ${level}`);
}

export function checkValue(use: ValueUse, set: ValueSet, facts: Facts): void {
  const objection = objectionOfOwn(use, set, facts) ?? objectionOfValidator(use, set, facts);
  if (!objection || (facts.properties.get('compatibility') === 'lenient' && !objection.aboutRights)) return;
  const { code, codeInV3, reason } = objection;
  const message = `${use.isGroup ? 'A keyedReferenceGroup' : quote(use.keyValue)} ${VERDICTS[code]} ${set.name} (${set.tModelKey}): ${reason}.`;
  const cure = `With the property ${cureFor(use, objection)}, the registry would take it.`;
  throw new UddiError(code, `${message} ${cure}`, { subject: use.keyValue, codeInV3 });
}

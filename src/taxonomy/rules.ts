/** The checked sets that have a rule in place of a list. */
import { CANONICAL } from '../model/canonical-tmodels.js';
import type { EntityKind } from '../model/entities.js';
import { keyOf } from '../model/entity-tree.js';
import { tryKey } from '../model/keys.js';
import type { ValueSet } from '../model/value-sets.js';
import { hasCategory, type RuledSet } from './checking.js';
import type { Facts } from './facts.js';
import type { ValueUse } from './uses.js';

export interface Objection {
  code: 'E_invalidValue' | 'E_valueNotAllowed' | 'E_unvalidatable';
  codeInV3?: 'E_invalidValue' | 'E_unsupported';
  /** A clause that says why. */
  reason: string;
  /** The value is real, but not this publisher's to claim. Leniency does not extend to that. */
  aboutRights?: true;
  /** The property that switches off this rule alone, with its value. */
  cure?: string;
}

type Rule = (use: ValueUse, facts: Facts) => Objection | undefined;

export const invalid = (reason: string): Objection => ({ code: 'E_invalidValue', reason });
export const notAllowed = (reason: string): Objection => ({ code: 'E_valueNotAllowed', reason });

const owningBusiness: Rule = ({ place, holder, keyValue }, { owners, publisher }) => {
  if (place !== 'categoryBag' || holder?.kind !== 'tModel') return notAllowed('it goes in the categoryBag of a tModel');
  const owner = owners.get(tryKey('business', keyValue) ?? '');
  if (owner === undefined) return invalid('it must be the key of an existing business');
  return owner === publisher
    ? undefined
    : { ...notAllowed('that business belongs to another publisher'), aboutRights: true };
};

const isReplacedBy: Rule = ({ place, holder, keyValue }, { owners, sets }) => {
  if (place !== 'identifierBag' || !holder) {
    return { ...notAllowed('it goes in an identifierBag'), codeInV3: 'E_invalidValue' };
  }
  const key = tryKey(holder.kind, keyValue) ?? '';
  if (!(holder.kind === 'business' ? owners : sets).has(key)) {
    return invalid(`it must be the key of an existing ${holder.kind}`);
  }
  return key === keyOf(holder) ? invalid(`a ${holder.kind} cannot replace itself`) : undefined;
};

const operators: Rule = ({ holder }, { properties, nodeBusinessKey }) => {
  const isNode = holder?.kind === 'business' && holder.value.businessKey === nodeBusinessKey;
  if (isNode || !properties.get('categoryValidation.operatorCategory')) return undefined;
  const objection = notAllowed("only the registry node's own business may carry it");
  return { ...objection, aboutRights: true, cure: 'categoryValidation.operatorCategory=false' };
};

/** The value is the key of a tModel of some sort. */
function pointsTo(sort: string, fits: (target: ValueSet) => boolean): Rule {
  return ({ keyValue }, { sets }) => {
    const target = sets.get(tryKey('tModel', keyValue) ?? '');
    if (!target) return invalid(`it must be the key of an existing ${sort} tModel`);
    return fits(target) ? undefined : invalid(`that tModel is not categorised as a ${sort}`);
  };
}

const keyword: Rule = ({ keyName }, { conventions }) =>
  conventions.keyNameInKeywords && !keyName ? invalid('a keyword needs a keyName') : undefined;

const KEY_TYPES = ['entityKey', 'businessKey', 'serviceKey', 'bindingKey', 'tModelKey', 'subscriptionKey'];

const entityKeyValues: Rule = ({ holder, keyValue }) => {
  if (holder?.kind !== 'tModel') return notAllowed('it goes in the categoryBag of a tModel');
  return KEY_TYPES.includes(keyValue) ? undefined : invalid(`it must be one of ${KEY_TYPES.join(', ')}`);
};

/** For any set whose values are keys and that has no rule of its own. */
export function objectionToKey(use: ValueUse, kinds: EntityKind[], facts: Facts): Objection | undefined {
  const { tModelKey, keyValue, holder } = use;
  if (tModelKey === CANONICAL.derivedFrom && holder && tryKey('tModel', keyValue) === keyOf(holder)) {
    return invalid('a tModel cannot derive from itself');
  }
  if (kinds.some((kind) => facts.exists({ kind, key: tryKey(kind, keyValue) ?? '' }))) return undefined;
  return invalid(`it must be the key of an existing ${kinds.join(' or ') || 'subscription'}`);
}

export const RULES: Record<RuledSet, Rule> = {
  [CANONICAL.generalKeywords]: keyword,
  [CANONICAL.entityKeyValues]: entityKeyValues,
  [CANONICAL.owningBusiness]: owningBusiness,
  [CANONICAL.isReplacedBy]: isReplacedBy,
  [CANONICAL.operators]: operators,
  [CANONICAL.portTypeReference]: pointsTo('portType', (target) => hasCategory(target, 'portType', CANONICAL.wsdlTypes)),
  [CANONICAL.protocolCategory]: pointsTo(
    'protocol',
    (target) => hasCategory(target, 'protocol') || hasCategory(target, 'transport'),
  ),
  [CANONICAL.transportCategory]: pointsTo('transport', (target) => hasCategory(target, 'transport')),
};

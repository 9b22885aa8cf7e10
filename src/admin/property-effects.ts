/** What else happens when a property is set, in the same transaction. An effect can refuse, and returns warnings. */
import type { PropertyName } from '../model/properties.js';
import type { Write } from '../publish/write.js';
import { setOperator } from '../store/owners.js';

type Effect = (write: Write, value: string, old: string) => string[] | Promise<string[]>;

export const PROPERTY_EFFECTS: Partial<Record<PropertyName, Effect>> = {
  async operatorName({ db }, name, old) {
    await setOperator(db, name, old);
    return [];
  },

  'db.jdbcDriverType': () => ['db.jdbcDriverType has no effect: this registry does not use JDBC.'],
};

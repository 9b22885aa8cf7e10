import { get_properties, set_property } from '../../../src/wire/admin/properties.js';
import { printable } from '../../terminal.js';
import { outputOf, type AdminOption } from '../option.js';

export const PROPERTY_OPTIONS: AdminOption[] = [
  {
    name: '-getProperties',
    summary: 'Lists the properties.',
    prepare: () => async (session) => {
      const { properties } = await session.call(get_properties, {});
      return {
        text: properties.map(({ name, value }) => printable(`${name}=${value}`)).join('\n'),
        data: Object.fromEntries(properties.map(({ name, value }) => [name, value])),
      };
    },
  },
  {
    name: '-setProperty',
    usage: 'NAME=VALUE',
    summary: 'Sets a property, in every process and without a restart. The prefix oracle.uddi.server. is optional.',
    example: 'operatorName=registry.example.com',
    prepare(args) {
      const [, name, value] = /^([^=]+)=(.*)$/s.exec(args.next('NAME=VALUE')) ?? [];
      if (name === undefined || value === undefined) {
        throw args.misuse('The name and the value need an = between them.');
      }
      return (session) => outputOf(session.call(set_property, { property: { name, value } }));
    },
  },
];

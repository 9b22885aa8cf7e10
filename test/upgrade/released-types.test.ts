import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { packageFile } from '../../src/support/package-files.js';
import { scratchFolder } from '../support/registry.js';
import { jsonOf } from './fixtures.js';

/** Compiles the files as a user's project, and returns each error with its line. */
function errorsIn(files: Record<string, string>) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries({ ...files, 'package.json': '{"type":"module"}' })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  const program = ts.createProgram(
    Object.keys(files).map((name) => join(folder, name)),
    {
      strict: true,
      skipLibCheck: true,
      module: ts.ModuleKind.NodeNext,
      types: ['node'],
      typeRoots: [packageFile('node_modules/@types')],
      paths: { 'uddi-registry': [packageFile('dist/src/client/index.d.ts')], 'dist/*': [packageFile('dist/*')] },
    },
  );
  return ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => {
    const line = file?.text.slice(start).split('\n')[0]?.slice(0, 200);
    return `${line}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
  });
}

const declarations = Object.entries<string>(jsonOf('declarations.json.gz'));
const released = Object.fromEntries(declarations.map(([path, text]) => [`released/${path}`, text]));
const exported = [...released['released/client/index.d.ts'].matchAll(/export (?:type )?\{(.*?)\}/gs)].flatMap(
  ([, names]) => names.match(/\b[A-Z]\w+/g) ?? [],
);

const VALUES = ['CANONICAL', 'UddiError', 'TransportError', 'UddiClient', 'WsdlError'];
/** These may gain members. */
const GROWING = ['ErrorCode', 'ClientOptions', 'PublishWsdlOptions', 'WsdlReport', 'WsdlEntry', 'Loaded', 'WsdlLoader'];

const PROGRAM = `
  import * as Now from 'uddi-registry';
  import type * as Then from './released/client/index.js';

  type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
  type Public<T> = { [K in keyof T]: T[K] };

  declare const code: Then.ErrorCode;
  declare const options: Then.ClientOptions;
  declare const wsdlOptions: Then.PublishWsdlOptions;
  const client = new Now.UddiClient(options);
  const asReleased: Public<Then.UddiClient> = client;
  const report: Then.WsdlReport = await client.publishWsdl('orders.wsdl', wsdlOptions);
  const keys: typeof Then.CANONICAL = Now.CANONICAL;
  const errors: Error[] = [new Now.UddiError(code, 'Refused.'), new Now.WsdlError('Unread.')];

  const [saved] = await client.saveBusiness({
    name: 'Acme',
    contacts: [{ personName: 'Ann', phones: ['1'] }],
    businessServices: [{ name: 'Orders', bindingTemplates: [{ accessPoint: 'https://acme.example/orders' }] }],
  });
  const person: string = saved.contacts[0].personName;
  const urlType: Then.URLType | undefined = saved.businessServices[0].bindingTemplates[0].accessPoint?.URLType;
  // A table over an entity's fields stops compiling when the entity gains one.
  const labels: Record<keyof typeof saved, string> = {
    businessKey: '', operator: '', authorizedName: '', discoveryURLs: '', names: '', descriptions: '', contacts: '',
    businessServices: '', identifierBag: '', categoryBag: '',
  };
`;

test("a program written against release 0.1.0 compiles, and that release's v2 types are exactly as they were", () => {
  const fixed = exported.filter((name) => ![...VALUES, ...GROWING].includes(name));
  expect(fixed).toEqual(expect.arrayContaining(['BusinessEntity', 'BusinessDraft', 'TModelQuery', 'Endpoint']));
  const checks = [
    ...fixed.map((name) => `const same${name}: Same<Then.${name}, Now.${name}> = true;`),
    ...GROWING.map((name) => `type Still${name} = Now.${name};`),
    ...VALUES.map((name) => `const still${name} = Now.${name};`),
  ];
  expect(errorsIn({ ...released, 'program.ts': [PROGRAM, ...checks].join('\n') })).toEqual([]);
});

test("the v3 client's types are its own, and every entity is a draft", () => {
  const program = `
    import { CANONICAL_V3, UddiV3Client, type V3 } from 'uddi-registry';
    const client = new UddiV3Client({ url: 'http://127.0.0.1', securityUrl: 'http://127.0.0.1/security' });
    const [tModel]: V3.TModel[] = await client.saveTModel(await client.getTModelDetail(CANONICAL_V3.http));
    const [business] = await client.saveBusiness(await client.getBusinessDetail('uddi:acme.example'));
    const labels: Record<keyof typeof business.businessServices[0], string> = {
      serviceKey: '', businessKey: '', names: '', descriptions: '', bindingTemplates: '', categoryBag: '',
      categoryGroups: '', signatures: '',
    };
    for await (const { names } of client.eachBusiness({ name: '%' })) names[0].value;
  `;
  expect(errorsIn({ 'program.ts': program })).toEqual([]);
});

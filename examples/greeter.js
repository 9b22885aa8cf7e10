// Starts a SOAP service, publishes it from its WSDL, looks it up and calls it.
// With a registry running: UDDI_PASSWORD=... node examples/greeter.js
// Outside a checkout, it needs the package soap as well.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import soap from 'soap';
import { UddiClient } from 'uddi-registry';

const { UDDI_URL = 'http://127.0.0.1:8080', UDDI_USER = 'uddi_publisher', UDDI_PASSWORD } = process.env;
if (!UDDI_PASSWORD) {
  console.error(`Set UDDI_PASSWORD to the password of ${UDDI_USER}. The registry prints where it is when it starts.`);
  process.exit(2);
}

// The provider runs the service, on any free port.
const server = createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
const address = `http://127.0.0.1:${server.address().port}/greeter`;
const services = { GreeterService: { GreeterPort: { Greet: ({ name }) => ({ greeting: `Hello, ${name}!` }) } } };
const wsdl = readFileSync(new URL('greeter.wsdl', import.meta.url), 'utf8');
await new Promise((ready) => soap.listen(server, '/greeter', services, wsdl, ready));

// It publishes the service at the address that it got. A second run updates the same entry.
const provider = new UddiClient({ url: UDDI_URL, user: UDDI_USER, password: UDDI_PASSWORD });
const { entries } = await provider.publishWsdl(`${address}?wsdl`, {
  business: 'Example Greetings',
  addresses: { GreeterPort: address },
});
await provider.discardAuthToken();
for (const { outcome, kind, name } of entries) console.log(outcome, kind, name);

// Anyone may implement the interface, so a consumer also says whose service it wants.
const business = entries.find(({ kind }) => kind === 'business').key;
const uddi = new UddiClient(UDDI_URL);
const [{ url }] = await uddi.resolve({ interface: '{urn:example:greeter}Greeter', business });
const greeter = await soap.createClientAsync(`${url}?wsdl`, { endpoint: url });
const [{ greeting }] = await greeter.GreetAsync({ name: 'UDDI' });
console.log(`${url} says: ${greeting}`);

server.close();

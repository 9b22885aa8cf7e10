/** A document/literal service in three files, and a real `soap` server for it. */
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import soap from 'soap';
import { onTestFinished } from 'vitest';
import { portOf } from '../../src/server/listeners.js';
import { definitions, fileWith } from '../client/support.js';
import { scratchFolder } from '../support/registry.js';

export type Edit = [from: string | RegExp, to: string];

const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"';
const each = (write: (name: string) => string) => ['RefundInvoice', 'Ping'].map(write).join('\n');

const MONEY = `<xs:schema ${XS} targetNamespace="urn:money" elementFormDefault="qualified">
  <xs:complexType name="Money">
    <xs:sequence><xs:element name="amount" type="xs:decimal"/></xs:sequence>
    <xs:attribute name="currency" use="required"><xs:simpleType><xs:restriction base="xs:string">
      <xs:enumeration value="EUR"/><xs:enumeration value="SEK"/>
    </xs:restriction></xs:simpleType></xs:attribute>
  </xs:complexType>
</xs:schema>`;

const TYPES = `<xs:schema ${XS} xmlns:m="urn:money" targetNamespace="urn:billing:types" elementFormDefault="qualified">
  <!-- <xs:import schemaLocation="commented.xsd"/> -->
  <xs:import namespace="urn:money" schemaLocation='../money.xsd'/>
  <xs:element name="RefundInvoice"><xs:complexType><xs:sequence>
    <xs:element name="invoice"><xs:annotation><xs:documentation>As printed, à gauche.</xs:documentation></xs:annotation>
      <xs:simpleType><xs:restriction base="xs:string"><xs:minLength value="6"/><xs:maxLength value="12"/></xs:restriction></xs:simpleType>
    </xs:element>
    <xs:element name="sum" type="m:Money"/>
    <xs:element name="note" type="xs:string" minOccurs="0"/>
  </xs:sequence></xs:complexType></xs:element>
  <xs:element name="RefundInvoiceResponse"><xs:complexType><xs:sequence>
    <xs:element name="creditNote" type="xs:string"/>
    <xs:element name="days" type="xs:int"/>
  </xs:sequence></xs:complexType></xs:element>
  <xs:element name="Ping"><xs:complexType><xs:sequence/></xs:complexType></xs:element>
  <xs:element name="PingResponse"><xs:complexType><xs:sequence/></xs:complexType></xs:element>
</xs:schema>`;

const message = (name: string) => `<message name="${name}"><part name="parameters" element="t:${name}"/></message>`;

const MAIN = definitions(
  'urn:billing',
  `<types><xs:schema targetNamespace="urn:billing"><xs:import namespace="urn:billing:types" schemaLocation="xsd/types.xsd"/></xs:schema></types>
  ${each((name) => message(name) + message(`${name}Response`))}
  <portType name="Billing">${each(
    (name) =>
      `<operation name="${name}"><documentation>Does a ${name}.</documentation><input message="tns:${name}"/><output message="tns:${name}Response"/></operation>`,
  )}</portType>
  <binding name="BillingSoap" type="tns:Billing"><soap:binding style="document" transport="http://schemas.xmlsoap.org/soap/http"/>${each(
    (name) =>
      `<operation name="${name}"><soap:operation soapAction="urn:billing#${name}"/><input><soap:body use="literal"/></input><output><soap:body use="literal"/></output></operation>`,
  )}</binding>
  <service name="BillingService"><port name="Main" binding="tns:BillingSoap"><soap:address location="https://billing.example/soap"/></port></service>`,
).replace('<definitions', `<definitions ${XS} xmlns:t="urn:billing:types"`);

export const WITHOUT_PING: Edit = [/<operation name="Ping">.*?<\/operation>/g, ''];

export function billing(...edits: Edit[]) {
  const files = [MAIN, TYPES, MONEY].map((text) => edits.reduce((so, [from, to]) => so.replaceAll(from, to), text));
  return { 'billing.wsdl': files[0], 'xsd/types.xsd': files[1], 'money.xsd': files[2] };
}

/** The paths of the three files, the WSDL's first. */
export function billingFiles(...edits: Edit[]) {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'xsd'));
  return Object.entries(billing(...edits)).map(([name, text]) => fileWith(text, name, folder));
}

/** `refunds` gathers what it is asked. */
export async function billingService() {
  const server = createServer((_request, response) => response.writeHead(404).end()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const stop = () => server.close().closeAllConnections();
  onTestFinished(stop);
  const refunds: unknown[] = [];
  const RefundInvoice = (request) => {
    refunds.push(request);
    return { creditNote: `CN-${request.invoice}`, days: 3 };
  };
  const options = {
    path: '/soap',
    services: { BillingService: { Main: { RefundInvoice } } },
    xml: MAIN,
    uri: billingFiles()[0],
  };
  await new Promise((callback) => void soap.listen(server, { ...options, callback }));
  return { address: `http://127.0.0.1:${portOf(server)}/soap`, refunds, stop };
}

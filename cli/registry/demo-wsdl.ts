/** The WSDL of the demo's interfaces. A field is `name: type`, where `?` makes it optional and `a|b` is an enumeration. */
import type { DefinitionName } from '../../src/model/contracts.js';

type Operations = Record<string, [documentation: string, request: string, reply: string]>;

// prettier-ignore
const OPERATIONS: Record<string, Operations | undefined> = {
  'Shipment tracking': {
    TrackConsignment: ['Tells where a consignment was last seen.', 'consignmentNumber: string', 'status: collected|inTransit|delivered, place: string, expectedAt?: dateTime'],
    GetProofOfDelivery: ['Gives the signed delivery note.', 'consignmentNumber: string', 'signedBy: string, scan: base64Binary'],
  },
  'Freight quote': {
    QuoteLoad: ['Prices a load. The price holds until the date in the reply.', 'fromPostcode: string, toPostcode: string, pallets: positiveInteger, chilled?: boolean', 'price: decimal, validUntil: date'],
  },
  'Stock level': {
    GetStock: ['Counts an article in one warehouse, or in all.', 'article: string, warehouse?: string', 'onHand: int, reserved: int'],
    ReserveStock: ['Sets some aside for a day.', 'article: string, quantity: positiveInteger', 'reservation: string'],
  },
  'Purchase order': {
    PlaceOrder: ['Orders an article.', 'account: string, article: string, quantity: positiveInteger, deliverBy?: date', 'orderNumber: string, total: decimal'],
    CancelOrder: ['Cancels an order that has not been shipped.', 'orderNumber: string', 'cancelled: boolean'],
    RefundInvoice: ['Credits all or part of an invoice.', 'invoiceNumber: string, reason: damaged|late|unwanted, amount?: decimal', 'creditNote: string'],
  },
  'Payment initiation': {
    StartTransfer: ['Starts a credit transfer.', 'fromAccount: string, toAccount: string, amount: decimal, currency: GBP|EUR|USD', 'transferId: string'],
    GetTransferStatus: ['Tells how far a transfer has come.', 'transferId: string', 'status: pending|settled|rejected'],
  },
};

/** So that one interface has a history, with a breaking change in it. */
// prettier-ignore
const EARLIER: Record<string, Operations | undefined> = {
  'Purchase order': {
    PlaceOrder: ['Orders an article.', 'article: string, quantity: positiveInteger', 'orderNumber: string, total: decimal'],
    CancelOrder: ['Cancels an order that has not been shipped.', 'orderNumber: string', 'cancelled: boolean'],
    FaxOrder: ['Sends a copy of an order by fax.', 'orderNumber: string, fax: string', 'sent: boolean'],
  },
};

function field(description: string): string {
  const [name = '', type = ''] = description.split(': ');
  const start = `<xs:element name="${name.replace('?', '')}"${name.endsWith('?') ? ' minOccurs="0"' : ''}`;
  if (!type.includes('|')) return `${start} type="xs:${type}"/>`;
  const values = type.split('|').map((value) => `<xs:enumeration value="${value}"/>`);
  return `${start}><xs:simpleType><xs:restriction base="xs:string">${values.join('')}</xs:restriction></xs:simpleType></xs:element>`;
}

function element(name: string, fields: string): string {
  return `
      <xs:element name="${name}">
        <xs:complexType><xs:sequence>
          ${fields.split(', ').map(field).join('\n          ')}
        </xs:sequence></xs:complexType>
      </xs:element>`;
}

function wsdlOf(name: string, namespace: string, operations: Operations): string {
  const each = (write: (operation: string, parts: Operations[string]) => string): string =>
    Object.entries(operations)
      .map((entry) => write(...entry))
      .join('');
  const message = (id: string): string =>
    `\n  <message name="${id}"><part name="parameters" element="tns:${id}"/></message>`;
  const types = each((id, [, request, reply]) => element(id, request) + element(`${id}Response`, reply));
  const abstract = each(
    (id, [documentation]) => `
    <operation name="${id}">
      <documentation>${documentation}</documentation>
      <input message="tns:${id}"/><output message="tns:${id}Response"/>
    </operation>`,
  );
  const bound = each(
    (id) => `
    <operation name="${id}">
      <soap:operation soapAction="${namespace}#${id}"/>
      <input><soap:body use="literal"/></input><output><soap:body use="literal"/></output>
    </operation>`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>
<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:tns="${namespace}" targetNamespace="${namespace}">
  <types>
    <xs:schema targetNamespace="${namespace}" elementFormDefault="qualified">${types}
    </xs:schema>
  </types>${each((id) => message(id) + message(`${id}Response`))}
  <portType name="${name}">${abstract}
  </portType>
  <binding name="${name}Soap" type="tns:${name}">
    <soap:binding style="document" transport="http://schemas.xmlsoap.org/soap/http"/>${bound}
  </binding>
</definitions>
`;
}

/** The binding that the tModel of this name stands for, and its WSDL's versions, the oldest first. */
export function demoWsdl(tModelName: string): { binding: DefinitionName; versions: string[] } {
  const name = tModelName.replace(/ (\w)/g, (_all, letter: string) => letter.toUpperCase());
  const namespace = `urn:example:${tModelName.toLowerCase().replace(' ', '-')}`;
  const versions = [EARLIER[tModelName], OPERATIONS[tModelName]].flatMap((one) =>
    one ? wsdlOf(name, namespace, one) : [],
  );
  return { binding: { kind: 'binding', namespace, name: `${name}Soap` }, versions };
}

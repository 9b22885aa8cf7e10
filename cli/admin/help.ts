import type { AdminOption } from './option.js';

const GENERAL = `Usage: uddiadmin [URL [USER [PASSWORD]]] [-verbose] [-json] [-cacert FILE] OPTION...

URL, USER and PASSWORD default to UDDI_ADMIN_URL, UDDI_ADMIN_USER and UDDI_ADMIN_PASSWORD, and then to the registry
in the data folder (-dataDir DIR, or UDDI_DATA_DIR). A password that is still missing is asked for.

  -cacert FILE  Trust the certificates in a PEM file (UDDI_CACERT).
  -json         Print JSON, errors too.
  -verbose      Add stack traces to errors.
  -version      Print the version.

Exit codes: 0 done, 1 refused, 2 wrong usage, 3 no connection.`;

export function describeOption({ name, usage = '', summary, example = '' }: AdminOption): string {
  const lines = [`${name} ${usage}`, `    ${summary}`, `    Example: uddiadmin ${name} ${example}`];
  return lines.map((line) => line.trimEnd()).join('\n');
}

export function help(options: AdminOption[]): string {
  return [GENERAL, ...options.map(describeOption)].join('\n\n');
}

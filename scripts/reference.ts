/** Rewrites the generated part of each reference page. With --check it only says which are out of date. */
import { readFileSync, writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import { format, resolveConfig } from 'prettier';
import { OPTIONS } from '../cli/admin/options.js';
import { createProgram } from '../cli/registry/program.js';
import { PROPERTIES, PROPERTY_NAMES } from '../src/model/properties.js';
import { packageFile } from '../src/support/package-files.js';
import { flagOf, SETTING_NAMES, SETTINGS, type Setting } from '../src/server/settings.js';

const MARK = '<!-- The rest of this page is made by `npm run reference`. -->';

const code = (text: string | undefined): string => (text ? `\`${text}\`` : '');

function table(heading: string[], rows: string[][]): string {
  const lines = [heading, heading.map(() => '---'), ...rows];
  return lines.map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`).join('\n');
}

const REACHING = /^--(url|inquiry-url|publishing-url|user|password|basic|cacert|timeout|data-dir)$/;

/** The flags of `serve` are the settings, and those for reaching a registry are described once. */
function describeCommand(command: Command): string {
  const help = command.createHelp();
  const isClient = command.options.some(({ long }) => long === '--url');
  const options = command.options.filter(({ long = '' }) => !(isClient && REACHING.test(long)));
  const rows = [
    ...command.registeredArguments.map((one) => [code(one.name()), help.argumentDescription(one)]),
    ...options.map((one) => [code(one.flags), one.description]),
  ];
  const takes =
    command.name() === 'serve'
      ? 'Its flags are the [settings](settings.md).'
      : rows.length > 0 && table(['Takes', 'Meaning'], rows);
  return [`### ${command.name()}`, code(help.commandUsage(command)), command.description(), takes]
    .filter(Boolean)
    .join('\n\n');
}

const GENERATED = {
  'commands.md': createProgram().commands.map(describeCommand).join('\n\n'),
  'settings.md': table(
    ['Variable', 'Flag', 'Default', 'Meaning'],
    SETTING_NAMES.map((name) => {
      const { variable, initial, effect }: Setting<unknown> = SETTINGS[name];
      return [code(variable), code(flagOf(name)), code(initial), effect];
    }),
  ),
  'properties.md': table(
    ['Property', 'Initially', 'Takes', 'Effect'],
    PROPERTY_NAMES.map((name) => {
      const { initial, type, effect } = PROPERTIES[name];
      return [
        code(name),
        initial.length > 50 ? 'the sets that ship' : code(initial),
        type.allowed.replaceAll('*', '\\*'),
        effect,
      ];
    }),
  ),
  'uddiadmin.md': OPTIONS.map(({ name, usage, summary, example = '' }) => {
    const sample = `uddiadmin ${name} ${example}`.trim();
    return [`### ${name}`, code(usage), summary, `\`\`\`sh\n${sample}\n\`\`\``].filter(Boolean).join('\n\n');
  }).join('\n\n'),
};

for (const [page, generated] of Object.entries(GENERATED)) {
  const filepath = packageFile(`docs/${page}`);
  const current = readFileSync(filepath, 'utf8');
  const [written = ''] = current.split(MARK);
  const wanted = await format(`${written}${MARK}\n\n${generated}\n`, { ...(await resolveConfig(filepath)), filepath });
  if (!process.argv.includes('--check')) writeFileSync(filepath, wanted);
  else if (wanted !== current) {
    console.error(`docs/${page} is out of date; run npm run reference.`);
    process.exitCode = 1;
  }
}

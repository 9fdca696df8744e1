import { flagOf, LIMITS, type LimitName } from '../base/limits.ts';
import { formatBytes } from '../base/text.ts';
import { OPTIONS, type OptionName, type OptionSpec } from '../options/table.ts';
import { COMMANDS, type Command } from './commands.ts';

function columns(rows: [string, string][]): string[] {
  const width = Math.max(...rows.map(([left]) => left.length)) + 2;
  return rows.map(([left, right]) => `  ${left.padEnd(width)}${right}`);
}

export function generalHelp(): string[] {
  return [
    'datashelf turns a catalog of Data Packages into a static data portal.',
    '',
    'Usage: datashelf COMMAND [options]',
    '',
    ...columns(Object.entries(COMMANDS).map(([name, { usage, about }]) => [`${name} ${usage}`, about])),
    '',
    'SOURCE is a catalog (default catalog.csv), one package, or a folder to search; a path or a URL.',
    'Run "datashelf COMMAND --help" for its options, or "datashelf --version".',
  ];
}

export function commandHelp(name: string, { usage, about, options }: Command): string[] {
  const row = (option: OptionName): [string, string] => {
    const spec: OptionSpec = OPTIONS[option];
    const limit = option in LIMITS ? LIMITS[option as LimitName] : undefined;
    const standard = limit ? ` (${limit.unit === 'size' ? formatBytes(limit.value) : limit.value})` : '';
    return [`${flagOf(option)} ${spec.value ?? ''}`, spec.about + standard];
  };
  const [limits, others] = [true, false].map((wanted) =>
    columns(options.filter((option) => option in LIMITS === wanted).map(row)),
  );
  return [
    `${about}.`,
    '',
    `Usage: datashelf ${name} ${usage} [options]`,
    '',
    ...(others ?? []),
    ...(limits?.length ? ['', 'Limits:', ...limits] : []),
  ];
}

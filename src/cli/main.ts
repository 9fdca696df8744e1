import { parseArgs } from 'node:util';
import { codeOf, messageOf, ReadError, UsageError } from '../base/errors.ts';
import { own } from '../base/json.ts';
import { flagOf } from '../base/limits.ts';
import { printable, terminalLog } from '../base/log.ts';
import { VERSION } from '../base/product.ts';
import { quote, suggestion } from '../base/text.ts';
import { checkOptions } from '../options/check.ts';
import { OPTIONS } from '../options/table.ts';
import { print } from './command.ts';
import { COMMANDS, type Command } from './commands.ts';
import { commandHelp, generalHelp } from './help.ts';

/** Runs the command line, and gives the exit code. */
export async function main(argv: string[]): Promise<number> {
  // A reader such as `head` may close the pipe early, which is no fault.
  process.stdout.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE') throw error;
  });
  try {
    return await dispatch(argv);
  } catch (error) {
    const isExpected = error instanceof UsageError || error instanceof ReadError || codeOf(error)?.startsWith('E');
    const advice = isExpected ? '' : ' This is a fault in datashelf; set DATASHELF_DEBUG=1 to see where.';
    process.stderr.write(`error: ${printable(messageOf(error))}${advice}\n`);
    if (process.env.DATASHELF_DEBUG) console.error(error);
    return error instanceof ReadError ? 1 : 2;
  }
}

async function dispatch([first, ...rest]: string[]): Promise<number> {
  if (first === '--version' || first === '-v') print(VERSION);
  else if (first === undefined || ['help', '--help', '-h'].includes(first)) {
    const command = own(COMMANDS, rest[0] ?? '');
    print(...(command ? commandHelp(rest[0] ?? '', command) : generalHelp()));
  } else {
    const command = own(COMMANDS, first);
    if (!command)
      throw new UsageError(
        `There is no command ${quote(first)}.${suggestion(first, Object.keys(COMMANDS))} Run "datashelf --help" for the list.`,
      );
    if (rest.includes('--help') || rest.includes('-h')) print(...commandHelp(first, command));
    else {
      const { args, values } = parse(first, command, rest);
      return (await command.load()).run(
        args,
        checkOptions(values, command.options, { label: flagOf }),
        terminalLog(process.stderr),
      );
    }
  }
  return 0;
}

function parse(name: string, command: Command, argv: string[]): { args: string[]; values: Record<string, unknown> } {
  const byFlag = new Map(command.options.map((option) => [flagOf(option), option]));
  const types = [...byFlag].map(([flag, option]) => [
    flag.slice(2),
    { type: OPTIONS[option].kind === 'flag' ? 'boolean' : 'string' },
  ]);
  const { tokens, positionals } = parseArgs({
    args: argv,
    options: Object.fromEntries(types),
    strict: false,
    tokens: true,
  });
  const values: Record<string, unknown> = {};
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const option = byFlag.get(token.rawName);
    if (!option)
      throw new UsageError(
        `"datashelf ${name}" has no option ${token.rawName}.${suggestion(token.rawName, byFlag.keys())} Run "datashelf ${name} --help" for the list.`,
      );
    const { kind } = OPTIONS[option];
    if (kind === 'flag' && token.value !== undefined)
      throw new UsageError(`${token.rawName} takes no value. Give it alone, or leave it out.`);
    if (kind !== 'flag' && (token.value === undefined || (!token.inlineValue && token.value.startsWith('--'))))
      throw new UsageError(`${token.rawName} needs a value after it.`);
    const isRepeat = option in values && ['list', 'paths', 'links'].includes(kind);
    values[option] = isRepeat ? `${values[option]},${token.value}` : (token.value ?? true);
  }
  const [fewest, most] = command.arity;
  if (positionals.length < fewest || positionals.length > most) {
    throw new UsageError(
      `"datashelf ${name}" got ${positionals.length < fewest ? 'too few' : 'too many'} arguments. Usage: datashelf ${name} ${command.usage} [options]`,
    );
  }
  return { args: positionals, values };
}

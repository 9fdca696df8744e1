import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { openText } from '../authoring/text-file.ts';
import type { JsonObject } from '../base/json.ts';
import { DESCRIPTOR_NAMES } from '../catalog/identifier.ts';
import { readObject } from '../descriptor/own-file.ts';

/** A value to set, or none to remove the one that is there, and the keys that lead to it. */
export type Edit = [path: (string | number)[], value: unknown];

/** A descriptor in the user's own folder. */
export interface OwnDescriptor {
  file: string;
  value: JsonObject;
}

/** The descriptors in a folder, in order of preference. */
export async function descriptorsIn(folder: string): Promise<OwnDescriptor[]> {
  const files = DESCRIPTOR_NAMES.map((name) => join(folder, name)).filter((file) => existsSync(file));
  return Promise.all(files.map(async (file) => ({ file, value: await readObject(file) })));
}

/** Sets values in a JSON or YAML file, and leaves the rest as its author laid it out, comments included. */
export async function editDescriptor(file: string, edits: Edit[]): Promise<void> {
  const { text, eol, save } = await openText(file);
  if (edits.length === 0) return;
  if (/\.ya?ml$/.test(file)) {
    const document = (await import('yaml')).parseDocument(text, { schema: 'core' });
    for (const [path, value] of edits) {
      if (value === undefined) document.deleteIn(path);
      else document.setIn(path, document.createNode(value));
    }
    return save(document.toString({ lineWidth: 0 }).replaceAll('\n', eol));
  }
  const { applyEdits, modify } = await import('jsonc-parser');
  const indent = /^[ \t]+/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { eol, insertSpaces: indent[0] === ' ', tabSize: indent.length };
  return save(
    edits.reduce(
      (edited, [path, value]) => applyEdits(edited, modify(edited, path, value, { formattingOptions })),
      text || `{}${eol}`,
    ),
  );
}

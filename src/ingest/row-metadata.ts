import { compact, isObject, type JsonObject, listOf, objectOf, stringsOf } from '../base/json.ts';
import type { Row } from '../catalog/entry.ts';
import { writtenLicence } from '../descriptor/licences.ts';
import { packageMetadataOf } from '../descriptor/metadata.ts';
import type { PackageSpec } from '../descriptor/package.ts';

/** Lets a row's filled cells win over the descriptor. It is done after the check, so they neither cause nor hide a finding. */
export function applyRow({ title, description, license, homepage, source, contact }: Row, spec: PackageSpec): void {
  const others = listOf(spec.descriptor.contributors).filter(
    (person) => !isObject(person) || String(stringsOf(person.roles)) !== 'contact',
  );
  const cells = compact({
    title,
    description,
    homepage: homepage && asUrl(homepage),
    licenses: license && [writtenLicence(license)],
    sources: source && [withLink(source)],
    contributors: contact && [{ ...withLink(contact), roles: ['contact'] }, ...others],
  });
  if (Object.keys(cells).length === 0) return;
  Object.assign(spec.descriptor, cells);
  const { namespaces } = spec.descriptor;
  spec.metadata = {
    ...packageMetadataOf(spec.descriptor, objectOf(namespaces)),
    spatial: spec.metadata.spatial,
  };
}

function asUrl(written: string): string {
  return /^[\w-]+(?:\.[\w-]+)+(?:\/|$)/.test(written) ? `https://${written}` : written;
}

/** A name with an email address or a URL anywhere in it, as in "Data office <data@example.org>". */
function withLink(written: string): JsonObject {
  const path = /(?:https?:\/\/|www\.)[^\s<>()]+/.exec(written)?.[0];
  const rest = written.replace(path ?? '', '');
  const email = /[\w.+'-]+@[\w-]+(?:\.[\w-]+)+/.exec(rest)?.[0];
  const title = rest
    .replace(email ?? '', '')
    .replace(/<\s*(?:mailto:)?>|\(\s*\)/g, '')
    .replace(/^[\s,;:]+|[\s,;:]+$/g, '');
  return compact({ title: title || email || path, email, path: path && asUrl(path) });
}

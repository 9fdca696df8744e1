import { fileNameOf } from '../../base/links.ts';

const endings = (list: string): RegExp =>
  new RegExp(`\\.(?:${list.replaceAll(' ', '|')})(?:\\.(?:gz|bz2|xz|zst))?$`, 'i');

const DATA = endings(
  'csv tsv tab json jsonl ndjson geojson topojson xlsx xlsm xls ods parquet sqlite sqlite3 db gpkg shp ' +
    // Kept as downloads.
    'xlsb dbf arrow feather avro orc dta sav sas7bdat xpt rds rdata nc h5 hdf5 xml gml kml kmz gpx rdf ttl jsonld tif tiff asc las laz dxf ics',
);
const DOCUMENT = endings('pdf txt md markdown rtf doc docx odt ppt pptx odp epub png jpg jpeg gif webp svg');
const ARCHIVE = /\.(?:zip|tar|tgz|tar\.(?:gz|bz2|xz|zst))$/i;
const SHAPEFILE_PART = /\.(?:dbf|shx|prj|cpg|qix|sbn|sbx|qpj|qmd|shp\.xml)$/i;
const README = /^(?:readme|read ?me|lies ?mich|lisez[- ]?moi|l[eé]eme|leia[- ]?me)(?:\.(?:md|markdown|txt))?$/i;
const DICTIONARY = /^dictionary\.(?:csv|xlsx)$/i;

/** Why a file is never published, by its name. The first that fits is told. */
const REFUSALS: [RegExp, string][] = [
  [/^~\$|^\.~lock\.|\.(?:lock|lck|l[ad]ccdb|ldb)$|-(?:wal|shm|journal)$/i, 'a lock file'],
  [/^\./, 'hidden'],
  [/^(?:(?:eh)?thumbs\.db|desktop\.ini|icon\r)$/i, 'a system file'],
  [/\.(?:pem|key|p12|pfx|ppk|jks|keystore|kdbx|gpg|env|ovpn)$|^id_(?:rsa|dsa|ecdsa|ed25519)/i, 'a key'],
  [
    /passw(?:or[dt]|ör|oer|d)|kennw[oö]rt|zugangsdaten|mots?.de.passe|contrase[ñn]a|(?<![a-z])(?:senhas?|mdp|identifiants|credentials?|secrets?|(?:api|access|private|license).?keys?|service.?account)(?![a-z])|^(?:tokens?|keys?|auth|claves|logins?)\.(?:txt|json)$/i,
    'named like passwords or keys',
  ],
  [
    /^(?:package(?:-lock)?|[tj]sconfig|composer|biome|deno|manifest|(?:app)?settings|launch|(?:.*\.)?config|pom|web)\.(?:json|xml)$|^(?:requirements.*|cmakelists|robots)\.txt$/i,
    'code',
  ],
  [
    /\.(?:py|ipynb|r|rmd|qmd|[cm]?[jt]sx?|sh|bat|cmd|ps1|vbs|sql|do|sps|sas|php|rb|java|c|cpp|h|go|rs|exe|dll|html?|css|ya?ml|toml|ini|cfg|conf)$/i,
    'code',
  ],
];
const SECRET_TEXT =
  /-----BEGIN [A-Z ]*PRIVATE KEY|"(?:private_key|client_secret|password|api_?key|secret_?(?:access_?)?key|(?:access|refresh)_token)"\s*:\s*"[^"]{6}|\bAKIA[0-9A-Z]{16}\b|\bgh[pousr]_[A-Za-z0-9]{30}/i;
/** In Latin-1, which is how the start of a file is read: a line of a note, or a label of a table's header. */
const PASSWORD = 'passwor[dt]|kennwort|mot de passe|contrase(?:[ñn]|Ã±)a|senha';
const PASSWORD_IN_TEXT = new RegExp(
  `\\b(?:${PASSWORD})\\s?[:=] ?[^\\s<$*"']{4}|^(?:.*[,;\\t])?"?(?:${PASSWORD})"?(?:[,;\\t]|\\r?\\n)`,
  'i',
);
const CODE_FOLDER = /^(?:node_modules|data_modules|__pycache__|site-packages|venv|renv)$/;
const SYSTEM_FOLDER = /^(?:__MACOSX|\$RECYCLE\.BIN|System Volume Information|@eaDir|#recycle|lost\+found)$/i;

export type FileKind = 'data' | 'document' | 'archive' | 'readme' | 'dictionary';

/** What a file is by its name, or why it is left out. Only what is known to be data or a document is published. */
export function kindOfFile(name: string): FileKind | { reason: string } {
  const reason = REFUSALS.find(([pattern]) => pattern.test(name))?.[1];
  if (reason) return { reason };
  if (README.test(name)) return 'readme';
  if (DICTIONARY.test(name)) return 'dictionary';
  if (ARCHIVE.test(name)) return 'archive';
  if (DATA.test(name)) return 'data';
  return DOCUMENT.test(name) ? 'document' : { reason: 'not known as data or a document' };
}

export function whyFolderIsLeftOut(name: string): string | undefined {
  if (name.startsWith('.')) return 'hidden';
  if (SYSTEM_FOLDER.test(name)) return 'a system folder';
  return CODE_FOLDER.test(name) ? 'code' : undefined;
}

/** The start of a text file shows a key or a password, whatever its name. */
export function holdsSecret(head: string): boolean {
  return SECRET_TEXT.test(head) || (!head.includes('\0') && PASSWORD_IN_TEXT.test(head));
}

/** The .shp that this file belongs to, if it has the ending of such a part. */
export function shapefileOf(path: string): string | undefined {
  return SHAPEFILE_PART.test(path) ? path.replace(SHAPEFILE_PART, '.shp') : undefined;
}

/** The path or URL ends as a data file, document or archive does. */
export function hasLooseEnding(location: string): boolean {
  return [DATA, DOCUMENT, ARCHIVE].some((ending) => ending.test(fileNameOf(location)));
}

/** A file's name without its ending, as its title. */
export function titleOf(path: string): string {
  const name = fileNameOf(path).normalize('NFC');
  return name.replace(/(?:\.[a-z][a-z0-9]{0,7})?(?:\.(?:gz|bz2|xz|zst|zip))?$/i, '').trim() || name;
}

import { hash } from 'node:crypto';
import { attempt, ReadError } from '../../base/errors.ts';
import type { JsonObject } from '../../base/json.ts';
import { digest, now } from '../../base/product.ts';
import { identityOf, withoutSecrets, withoutSecretsIn } from '../../base/secrets.ts';
import { slugify } from '../../base/slugs.ts';
import { compareText, counted } from '../../base/text.ts';
import { RESTRICTED } from '../../source/cache.ts';
import type { Copy } from '../../source/copy.ts';
import type { Source } from '../source.ts';

/** A listing that has become empty is believed only after so many days: search indexes are rebuilt. */
const DAYS_OF_DOUBT = 7;

/** One dataset of a listing, as its portal sent it. */
export interface Item {
  id: string;
  /** Its name in our portal. Once given, it stays. */
  name: string;
  record: JsonObject;
}

export interface Page {
  items: Item[];
  /** How many the whole listing has, by the server's count. */
  total: number;
  /** How many this page had, listed or not. */
  received: number;
  copy: Copy;
  /** False once the server says that this page is the last. */
  hasMore?: boolean;
}

export interface Listing {
  items: Item[];
  stale?: Copy['stale'];
  notes: string[];
  isRestricted?: boolean;
}

/** The last good listing, on the `descriptors` shelf. This is a stored format. */
interface Stored {
  version: 1;
  date: string;
  items: Item[];
  /** By so many it fell short of the server's own count. */
  shortBy: number;
  /** The first day on which the server's listing came empty or shorter, if it has done so ever since. */
  doubtedSince?: string;
}

/** A name that depends on its own dataset alone, so that neither order nor neighbours can change it. */
export function nameWithId(title: string, id: string): string {
  const words = slugify(slugify(title, '').slice(0, 60).toWellFormed(), 'dataset').slice(
    0,
    /[^\0-\x7f]/.test(title) ? 22 : 60,
  );
  const short = /(?:^|\/)([a-z0-9]{4,5}-[a-z0-9]{4,5}|\d{1,10})$/.exec(id)?.[1];
  return slugify(`${words}-${short ?? hash('sha1', id).slice(0, 6)}`, 'dataset');
}

function keysOf({ location, sources }: Source): [open: string, restricted: string] {
  const key = digest('listing', identityOf(location), sources.rules.maxDatasets);
  return [key, RESTRICTED + key];
}

function storedListing(source: Source): (Stored & { isRestricted: boolean }) | undefined {
  const [open, restricted] = keysOf(source).map((key) => source.sources.cache.read<Stored>('descriptors', key));
  const stored = restricted ?? open;
  return stored && { ...stored, isRestricted: stored === restricted };
}

function store(source: Source, listing: Stored, isRestricted: boolean | undefined): void {
  const text = JSON.stringify(listing);
  const holdsSecrets = isRestricted || withoutSecretsIn(text) !== text;
  const [key = '', other = ''] = holdsSecrets ? keysOf(source).reverse() : keysOf(source);
  source.sources.cache.writeText('descriptors', key, text);
  source.sources.cache.remove('descriptors', other);
}

export function hasListing(source: Source): boolean {
  return storedListing(source) !== undefined;
}

/** `pageAt` gets the page's number from 0, and how many datasets have been received. */
export type PageAt = (page: number, received: number) => Promise<Page>;

async function allPages(
  { location, sources }: Source,
  pageAt: PageAt,
): Promise<Omit<Page, 'received'> & { shortBy: number }> {
  const { maxDatasets = Number.POSITIVE_INFINITY } = sources.rules;
  const label = `Listing ${URL.parse(location)?.host ?? 'datasets'}`;
  const items = new Map<string, Item>();
  let steppedBack: number | undefined;
  for (let page = 0, received = 0, unlisted = 0, lastTotal = 0; ; page++) {
    const { items: own, total, copy, hasMore = true, ...answer } = await pageAt(page, received);
    const before = items.size;
    for (const item of own) items.set(item.id, item);
    // A deletion meanwhile has moved later datasets onto the pages that were read, so those places are asked for again.
    const deleted = own.length > 0 ? Math.min(received, lastTotal - total) : 0;
    lastTotal = total;
    if (deleted > 0 && hasMore) {
      received -= deleted;
      steppedBack = page;
      continue;
    }
    received += answer.received;
    unlisted += answer.received - own.length;
    const wanted = Math.min(total - unlisted, maxDatasets);
    // A server that ignores the offset sends the same page for ever.
    const isStuck =
      answer.received === 0 ||
      (own.length > 0 && items.size === before && (steppedBack === undefined || page > steppedBack + 2));
    const isDone = isStuck || !hasMore || received >= total || items.size >= maxDatasets;
    sources.log.progress(label, isDone ? wanted : items.size, wanted);
    if (isDone)
      return {
        items: [...items.values()].slice(0, maxDatasets),
        total,
        copy,
        shortBy: Math.max(0, wanted - items.size),
      };
  }
}

/** Reads a listing to its end. Whatever goes wrong on the way, no dataset of the last good one is lost to it. */
export async function readListing(source: Source, pageAt: PageAt): Promise<Listing> {
  const { rules } = source.sources;
  const shown = withoutSecrets(source.identifier);
  const stored = storedListing(source);
  const lastGood = (reason: string): Listing | undefined =>
    stored && {
      items: stored.items,
      notes: [],
      stale: { date: stored.date, reason },
      isRestricted: stored.isRestricted,
    };
  const fetched = await attempt(() => allPages(source, pageAt));
  if (fetched instanceof ReadError) {
    const kept = fetched.fault === 'unsafe' ? undefined : lastGood(fetched.message);
    if (kept) return kept;
    throw fetched;
  }
  const { total, copy, shortBy } = fetched;
  const today = now().toISOString().slice(0, 10);
  const doubtedSince = stored?.doubtedSince ?? today;
  const isDoubted = !!stored?.items.length && Date.parse(today) - Date.parse(doubtedSince) < DAYS_OF_DOUBT * 86_400_000;
  const doubt = (reason: string): Listing | undefined => {
    if (stored) store(source, { ...stored, doubtedSince }, stored.isRestricted);
    return lastGood(reason);
  };
  const emptied = isDoubted && fetched.items.length === 0 ? doubt(`${shown} lists no dataset today.`) : undefined;
  if (emptied) return emptied;

  const names = new Map(stored?.items.map(({ id, name }) => [id, name]));
  const listed = new Map(fetched.items.map((item) => [item.id, { ...item, name: names.get(item.id) ?? item.name }]));
  const inOrder = (items: Item[]): Item[] =>
    items.sort(
      (a, b) =>
        Number(names.has(b.id) && a.name === b.name) - Number(names.has(a.id) && a.name === b.name) ||
        compareText(a.name, b.name) ||
        compareText(a.id, b.id),
    );
  const short = `${shown} counts ${counted(total, 'dataset')}, but its listing ended ${shortBy} short.`;
  const broken = isDoubted && shortBy > (stored?.shortBy ?? 0) ? doubt(short) : undefined;
  if (broken)
    return { ...broken, items: inOrder([...listed.values(), ...broken.items.filter(({ id }) => !listed.has(id))]) };

  const items = inOrder([...listed.values()]);
  store(source, { version: 1, date: copy.stale?.date ?? today, items, shortBy }, copy.isRestricted);
  const isCapped = items.length === rules.maxDatasets && total > items.length;
  const notes = [
    shortBy > 0 && short,
    isCapped && `${shown} has ${counted(total, 'dataset')}, of which --max-datasets took ${items.length}.`,
  ];
  return { items, notes: notes.filter((note) => note !== false), stale: copy.stale, isRestricted: copy.isRestricted };
}

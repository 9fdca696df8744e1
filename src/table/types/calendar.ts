export const DAY = 86_400_000;
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

/** Milliseconds since 1970 at the start of a day, if it is a real Gregorian one. */
export function dayStart(year: number, month: number, day: number): number | undefined {
  const length = month === 2 && isLeapYear(year) ? 29 : MONTH_LENGTHS[month - 1];
  if (length === undefined || !(day >= 1 && day <= length) || Number.isNaN(year)) return undefined;
  // Counted from March, so that the leap day comes last. Faster than Date.UTC, and right for years below 100.
  const years = month > 2 ? year : year - 1;
  const dayOfYear = Math.floor((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) + day - 1;
  return (
    (years * 365 + Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400) + dayOfYear - 719_468) *
    DAY
  );
}

/** Milliseconds since midnight, if it is a real time of day. */
export function timeOfDay(hour: number, minute: number, second: number): number | undefined {
  return hour <= 23 && minute <= 59 && second <= 59 ? ((hour * 60 + minute) * 60 + second) * 1000 : undefined;
}

/** The offset of `Z`, `+01`, `+0100` or `+01:00`, in milliseconds. */
export function zoneOffset(zone: string): number | undefined {
  if (zone === '' || zone === 'Z' || zone === 'z') return 0;
  const hours = Number(zone.slice(1, 3));
  const minutes = zone.length > 3 ? Number(zone.slice(-2)) : 0;
  return hours <= 14 && minutes <= 59 ? (zone[0] === '-' ? -1 : 1) * (hours * 60 + minutes) * 60_000 : undefined;
}

const DAY_MS = 86_400_000

/** A date with no time, held as its midnight in UTC. It is the same day in every zone. */
export class CalendarDay extends Date {}

/** A CalendarDay that has been given a time, by `setUTCHours` for example, is an instant again. */
export function isCalendarDay (date: Date): boolean {
  return date instanceof CalendarDay && date.getTime() % DAY_MS === 0
}

// Converts between instants and the clocks of a time zone.
import type { DateTime, Zone } from 'luxon'
import { luxon } from '../../base/libraries.js'
import { Memo } from '../../base/memo.js'
import { isCalendarDay } from './calendar-day.js'

const LONG_OFFSET = /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/

const canonicalNames = new Memo<string>()
const zones = new Memo<Zone>()

/** Luxon alone would take "local" for the server's zone, and remember every name that it is given. */
export function canonicalZone (name: string): string | undefined {
  const known = canonicalNames.get(name)
  if (known !== undefined) return known
  try {
    return canonicalNames.keep(name, new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone)
  } catch {
    return undefined
  }
}

function zoneNamed (name: string): Zone {
  return zones.get(name) ?? zones.keep(name, createZone(name))
}

/** Luxon works an offset out from `formatToParts`. Having Intl print the offset takes a fraction of that time. */
function createZone (timeZone: string): Zone {
  const { FixedOffsetZone, IANAZone } = luxon()
  if (timeZone === 'UTC') return FixedOffsetZone.utcInstance

  // With no field, Intl would print a whole date too.
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset', second: 'numeric' })
  const zone = new IANAZone(timeZone)
  zone.offset = (time) => Number.isNaN(new Date(time).getTime()) ? NaN : offsetMinutes(format.format(time))
  return zone
}

function offsetMinutes (text: string): number {
  const match = LONG_OFFSET.exec(text)
  if (match === null) return 0
  const [, sign, hours, minutes, seconds = 0] = match
  const total = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)
  return (sign === '-' ? -total : total) / 60
}

/** The date as the clocks of a zone show it. A day with no time starts at that zone's midnight. */
export function inZone (date: Date, zone: string): DateTime {
  const instant = isCalendarDay(date) ? fromClock(date, zone) : date
  return luxon().DateTime.fromJSDate(instant, { zone: zoneNamed(zone) })
}

/** The instant at which the clocks of a zone show what `clock` shows in UTC. */
export function fromClock (clock: Date, zone: string): Date {
  if (zone === 'UTC') return new Date(clock)
  const utc = luxon().DateTime.fromJSDate(clock, { zone: 'UTC' })
  return new Date(firstOccurrence(utc.setZone(zoneNamed(zone), { keepLocalTime: true })))
}

/** When clocks go back, they show some times twice. */
function firstOccurrence (local: DateTime): number {
  return Math.min(...local.getPossibleOffsets().map(Number))
}

/** Whole days and larger units move the calendar and keep the time of day. The rest is time that passes. */
export function addInZone (date: Date, duration: Record<string, number>, zone: string): number {
  const start = inZone(date, zone)
  const sum = start.plus(duration).toMillis()
  const { years = 0, months = 0, weeks = 0, days = 0 } = duration
  const calendarPart = { years, months, weeks: Math.trunc(weeks), days: Math.trunc(days) }
  if (zone === 'UTC' || Object.values(calendarPart).every((amount) => amount === 0)) return sum

  // Of a time that occurs twice, Luxon picks the one whose offset it started from.
  const landing = start.plus(calendarPart)
  return sum - (landing.toMillis() - firstOccurrence(landing))
}

/**
 * A way to write a time. The regex names its parts: `stamp` around the whole, then `year`, `month` or `monthName`,
 * `day`, `hour`, `minute`, `second`, `fraction`, `half` (AM or PM) and `zone`; or `first` and `other` where day and
 * month could be either way round; or `epoch` and `fraction`.
 */
export interface TimeFormat {
  name: string;
  regex: RegExp;
  /** How many characters of a line are looked at. */
  reach: number;
}

const re = String.raw;
const FRACTION = re`(?:[.,](?<fraction>\d{1,9}))?`;
const CLOCK = re`(?<hour>\d\d?):(?<minute>\d\d):(?<second>\d\d)${FRACTION}`;
const SHORT_CLOCK = re`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)${FRACTION})?(?: ?(?<half>[AP]M))?`;
const ZONE = re`(?: ?(?<zone>Z|UTC|GMT|[+-](?:0\d|1[0-4]):?[0-5]\d|(?<! )[+-][01]\d)\b)?`;
const MONTH = '(?<monthName>Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)';
const ISO = re`(?<year>\d{4})[-/.](?<month>\d\d)[-/.](?<day>\d\d)(?:[T_,-]| +)${SHORT_CLOCK}${ZONE}`;
/** Seconds, or milli-, micro- or nanoseconds, from 2001 to 2065. */
const EPOCH = re`(?<epoch>[12]\d{9}(?:\d{3}){0,3})(?:\.(?<fraction>\d{1,9}))?(?!\d)`;
const KEY = re`(?:@?timestamp|@?t|ts|time|Timestamp|Time|date|datetime|asctime|__REALTIME_TIMESTAMP)`;
const FIELD = re`(?:"${KEY}"\s*:\s*"?|(?:^|\s)${KEY}="?)`;
const BOUNDARY = re`(?<![\d.])`;

/** A prefix such as a host or container name is short; a field can come after a long message. */
const PREFIX_REACH = 160;
const FIELD_REACH = 4096;

function format(name: string, before: string, stamp: string, reach = PREFIX_REACH): TimeFormat {
  return { name, regex: new RegExp(`${before}(?<stamp>${stamp})`), reach };
}

/** Detection takes the format that fits the most lines; among equals, the one nearest the start of the line. */
export const TIME_FORMATS: readonly TimeFormat[] = [
  format('time field', FIELD, ISO, FIELD_REACH),
  format('epoch field', FIELD, EPOCH, FIELD_REACH),
  format('ISO 8601', BOUNDARY, ISO),
  format('Apache access', BOUNDARY, re`(?<day>\d\d?)[/ -]${MONTH}[/ -](?<year>\d{4})[: ]${CLOCK}${ZONE}`),
  format('Apache error', re`\b`, re`[A-Z][a-z]{2} ${MONTH} +(?<day>\d\d?) ${CLOCK} (?<year>\d{4})`),
  format('month name', re`\b`, re`${MONTH} +(?<day>\d\d?),? (?<year>\d{4}),? ${SHORT_CLOCK}`),
  format('syslog', re`\b`, re`${MONTH} +(?<day>\d\d?) ${CLOCK}`),
  format('glog', re`(?:^|\s)[IWEF]`, re`(?<year>\d{4})?(?<month>\d\d)(?<day>\d\d) ${CLOCK}`),
  format('logcat', re`(?<![\d-])`, re`(?<month>\d\d)-(?<day>\d\d) ${CLOCK}`),
  format(
    'day and month',
    BOUNDARY,
    re`(?<first>\d\d?)[/.-](?<other>\d\d?)[/.-](?<year>\d{4}|\d\d),? +${SHORT_CLOCK}${ZONE}`,
  ),
  format(
    'compact',
    BOUNDARY,
    re`(?<year>(?:19|20)\d\d)(?<month>\d\d)(?<day>\d\d)[T _-]?(?<hour>\d\d):?(?<minute>\d\d):?(?<second>\d\d)(?:[.,]?(?<fraction>\d{3,9}))?${ZONE}`,
  ),
  format('epoch', re`(?:^|[\s[(|,;])`, EPOCH, 64),
];

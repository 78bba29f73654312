export interface FileType {
  extension: string;
  mimeType: string;
  description: string;
}

/** The types that Fathom opens on a double-click. */
export const OWN_TYPES: readonly FileType[] = [
  { extension: 'log', mimeType: 'text/x-log', description: 'Log file' },
  { extension: 'jsonl', mimeType: 'application/jsonl', description: 'JSON Lines file' },
  { extension: 'ndjson', mimeType: 'application/x-ndjson', description: 'Newline-delimited JSON file' },
];

/** The types for which it appears under "Open with", and leaves the default alone. */
export const OFFERED_TYPES: readonly FileType[] = [
  { extension: 'txt', mimeType: 'text/plain', description: 'Text file' },
  { extension: 'csv', mimeType: 'text/csv', description: 'CSV file' },
  { extension: 'tsv', mimeType: 'text/tab-separated-values', description: 'TSV file' },
  { extension: 'json', mimeType: 'application/json', description: 'JSON file' },
];

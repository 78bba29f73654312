import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EVERY_LINE } from '#shared/api/query';
import { literal } from '#shared/search/pattern';
import { Excerpts } from '#engine/export/excerpts';
import { Labels } from '#engine/export/labels';
import { readPieces } from '#engine/lines/pieces';
import { openBytes } from '../../support/memory';
import { anyFile } from '../../support/model';
import { cases } from '../../support/seed';

const anyAsking = fc.record({
  word: fc.constantFrom('a', 'k', 'b ', '', '#'),
  inverts: fc.boolean(),
  before: fc.constantFrom(0, 0, 1, 2, 9),
  after: fc.constantFrom(0, 0, 1, 2, 9),
  maxCount: fc.constantFrom(undefined, undefined, 1, 2, 5),
  labels: fc.record({
    name: fc.constantFrom(undefined, 'é.log'),
    numbers: fc.boolean(),
    offsets: fc.boolean(),
    separators: fc.boolean(),
  }),
  regexLineBytes: fc.constantFrom(32, 2 ** 20),
  /** The share of the lines after which the search stops and is taken up again, as when a file grows. */
  pause: fc.double({ min: 0, max: 1, noNaN: true }),
});

function model(lines, { word, inverts, before, after, maxCount, labels }) {
  const matches = lines.filter(({ text }) => text.includes(word) !== inverts).slice(0, maxCount);
  const shown = lines.filter(({ number }) =>
    matches.some((one) => number >= one.number - before && number <= one.number + after),
  );
  return shown
    .map((line, i) => {
      const mark = matches.includes(line) ? ':' : '-';
      const apart = labels.separators && i > 0 && shown[i - 1].number < line.number - 1;
      const fields = [
        labels.name ?? [],
        labels.numbers ? line.number : [],
        labels.offsets ? line.start : [],
        line.text,
      ];
      return `${apart ? '--\n' : ''}${fields.flat().join(mark)}\n`;
    })
    .join('');
}

test('what the workers write, with the context between their parts, is what the model gives', () =>
  fc.assert(
    fc.asyncProperty(anyFile(), anyAsking, async ({ bytes, choice, blockBytes, readLimit, lines }, asking) => {
      const { before, after, maxCount, regexLineBytes } = asking;
      const geometry = { blockBytes: Math.min(blockBytes, regexLineBytes / 2), regexLineBytes, regexMatchBytes: 64 };
      const text = await openBytes(bytes, choice, geometry, readLimit);
      const query = { ...EVERY_LINE, [asking.inverts ? 'none' : 'all']: [literal(asking.word)] };
      const labels = new Labels(asking.labels);
      const numberAt = asking.labels.numbers ? (offset) => text.lines.numberAt(offset) : undefined;
      const excerpts = new Excerpts({ style: { form: 'lines' }, recorded: true, numberAt, before, after, maxCount });
      const pause = lines[Math.floor(asking.pause * lines.length)]?.start ?? text.size;
      let written = '';
      for (const range of [
        { start: 0, end: pause },
        { start: pause, end: text.size },
      ]) {
        for await (const excerpt of excerpts.of(text, query, range)) {
          if (excerpt.made) for (const piece of labels.of(excerpt.made)) written += piece.toString();
          else {
            written += labels.separatorBefore(excerpt.start, excerpt.end);
            for await (const pieces of readPieces(text, [[excerpt]]))
              for (const piece of pieces)
                written += (piece.opens ? labels.labelOf(piece) : '') + piece.text + (piece.closes ? '\n' : '');
          }
        }
      }
      expect(written).toBe(model(lines, asking));
    }),
    cases(1200),
  ));

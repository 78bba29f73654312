import { controlPicture } from '#shared/text/escapes';

/** Controls and direction characters become signs in the panel too, so that a line cannot disguise itself. */
export function withMarks(text: string): string {
  return text.replace(/(?![\t\u200d])[\p{Cc}\p{Cf}]/gu, (character) => controlPicture(character) ?? '\ufffd');
}

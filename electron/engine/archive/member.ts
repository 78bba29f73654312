import type { MemberInfo } from '#shared/api/results';
import type { Range } from '#shared/range';
import type { Packing } from '../decode/decode';
import type { Supply } from '../source/supply';

/** A file in an archive. Its name is only ever a label. */
export interface Member extends MemberInfo {
  /** Where its bytes lie in the archive, and how they are packed. */
  locate(): Promise<Range & { packing?: Packing }>;
}

/** Gives an archive's files in order. Its errors complete "The zip data in bundle.zip …". */
export type Lister = (archive: Supply, signal?: AbortSignal) => AsyncGenerator<Member>;

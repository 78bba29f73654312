import { FathomError } from '#shared/errors';

// A lens that throws is left out so that the text stays. The lines on show are then others than the user chose.

let failedPart: string | undefined;

/** The same function, but `refuseAfterLensFailure` knows if it has thrown. */
export function watchLens<Args extends unknown[], View>(
  part: string,
  view: (...args: Args) => View,
): (...args: Args) => View {
  return (...args) => {
    try {
      return view(...args);
    } catch (error) {
      failedPart = part;
      throw error;
    }
  };
}

/** Call this before lines leave the window, since those that were filtered out may be secret. */
export function refuseAfterLensFailure(): void {
  if (failedPart)
    throw new FathomError(
      'unsupported',
      `${failedPart} stopped working, so nothing can be copied or exported until the window is reloaded.`,
    );
}

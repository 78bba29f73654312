/** Keeps what a worker has learnt while its tasks ask the same question. */
export function keptFor<Learnt>(start: () => Learnt): (question: unknown) => Learnt {
  let last: { key: string; learnt: Learnt } | undefined;
  return (question) => {
    const key = JSON.stringify(question);
    if (last?.key !== key) last = { key, learnt: start() };
    return last.learnt;
  };
}

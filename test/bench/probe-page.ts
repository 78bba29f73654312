// Runs inside the page under measurement. "Painted" is the task after the frame that first holds the new text.

const rows = () => document.querySelectorAll<HTMLElement>('[data-offset]');
const now = () => performance.timeOrigin + performance.now();

function painted(isThere: () => unknown) {
  return new Promise<number>((done) => {
    const check = () => {
      if (!isThere()) return;
      observer.disconnect();
      requestAnimationFrame(() => {
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => done(now());
        port2.postMessage(0);
      });
    };
    const observer = new MutationObserver(check);
    observer.observe(document, { subtree: true, childList: true, attributes: true, characterData: true });
    check();
  });
}

let armed: Promise<number>;

export const pageProbe = {
  selector: (selector: string) => painted(() => document.querySelector(selector)),
  text: (selector: string, pattern: string) =>
    painted(() => new RegExp(pattern).test(document.querySelector(selector)?.textContent ?? '')),
  gone: (selector: string) => painted(() => !document.querySelector(selector)),
  has: (selector: string) => document.querySelector(selector) !== null,

  /** Gets ready to time the next key, from its press until other text is painted. */
  armKey() {
    armed = new Promise((done) => {
      const onKey = ({ timeStamp }: KeyboardEvent) => {
        const state = () => `${rows()[0]?.dataset.offset} ${document.querySelector('.resume') !== null}`;
        const before = state();
        const landed = () => state() !== before && !document.querySelector('[aria-busy=true]');
        void painted(landed).then((at) => done(at - performance.timeOrigin - timeStamp));
      };
      addEventListener('keydown', onKey, { capture: true, once: true });
    });
  },
  /** Gets ready to time the next key or move of the pointer, until what `selector` finds has another offset. */
  armChange(type: 'keydown' | 'pointermove', selector: string) {
    const offset = () => document.querySelector<HTMLElement>(selector)?.dataset.offset;
    armed = new Promise((done) => {
      const onInput = ({ timeStamp }: Event) => {
        const before = offset();
        const landed = () => (offset() ?? before) !== before && !document.querySelector('[aria-busy=true]');
        void painted(landed).then((at) => done(at - performance.timeOrigin - timeStamp));
      };
      addEventListener(type, onInput, { capture: true, once: true });
    });
  },
  box: (selector: string) => document.querySelector(selector)!.getBoundingClientRect().toJSON(),
  armLastRow(text: string) {
    armed = painted(() => [...rows()].at(-1)?.textContent === text);
  },
  armed: () => armed,

  /** The times between frames, for a while. */
  async frames(ms: number) {
    const times: number[] = [];
    while (times.length < 2 || times.at(-1)! - times[0] < ms) times.push(await new Promise(requestAnimationFrame));
    return times.slice(1).map((time, i) => time - times[i]);
  },
};

Object.assign(globalThis, { pageProbe });

import { printable } from "../report/terminal.js";
import { wantsColor } from "./output.js";

export interface Spinner {
  show(text: string): void;
  stop(): void;
}

const FRAME_MS = 80;

/** A spinner on standard error if that is a terminal, and otherwise one that shows nothing. */
export async function startSpinner(): Promise<Spinner> {
  const { stderr: stream, env } = process;
  if (!stream.isTTY || env.TERM === "dumb" || env.CI) return { show: () => undefined, stop: () => undefined };
  const { default: ora } = await import("ora");
  // To hide the cursor or hold back the keyboard, ora would catch Ctrl-C, and could not act on it during a search.
  const spinner = ora({
    stream,
    isEnabled: true,
    hideCursor: false,
    discardStdin: false,
    color: wantsColor(stream) && "cyan",
  });
  let drawn = performance.now();
  return {
    // A search never yields to the event loop, so the frames are drawn from here and not by ora's timer.
    show(text) {
      if (performance.now() - drawn < FRAME_MS) return;
      drawn = performance.now();
      spinner.text = printable(text);
      spinner.render();
    },
    stop: () => void spinner.clear(),
  };
}

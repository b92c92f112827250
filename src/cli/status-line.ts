import type { RunEvent } from "../run/events.ts";
import { plural } from "../support/plural.ts";

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const ERASE = "\r\x1b[2K";

/** The last line of a terminal, redrawn to show what is under way. */
export interface StatusLine {
  follow(event: RunEvent): void;
  /** Takes it off the screen, so that something else can be written. It returns at its next tick. */
  erase(): void;
  stop(): void;
}

export function statusLine(stream: NodeJS.WriteStream): StatusLine {
  const running = new Map<string, string>();
  let counts = { done: 0, total: 0, tested: 0 };
  let phase = "stage";
  let tick = 0;
  let isShown = false;
  let timer: NodeJS.Timeout | undefined;

  const draw = (): void => {
    const doing =
      { stage: [...running.values()].join(", "), test: `testing (${counts.tested} done)` }[phase] ?? "publishing";
    const text = `${SPINNER[tick++ % SPINNER.length]} ${counts.total ? `${counts.done}/${counts.total} ` : ""}${doing}`;
    // Without wrapping, the terminal cuts the line at its edge.
    stream.write(`${ERASE}\x1b[?7l${text}\x1b[?7h`);
    isShown = true;
  };
  const erase = (): void => {
    if (isShown) stream.write(ERASE);
    isShown = false;
  };
  return {
    follow(event) {
      if (event.event === "started") {
        counts = { done: 0, total: event.nodes, tested: 0 };
        running.clear();
        timer ??= setInterval(draw, 80).unref();
      }
      if (event.event === "phase") phase = event.phase;
      if (event.event === "test_finished") counts.tested++;
      if (event.event === "node_started") running.set(event.id, event.id);
      if (event.event === "load_progress") {
        const megabytes = `${(event.bytes / 1e6).toFixed(1)}/${(event.totalBytes / 1e6).toFixed(1)} MB`;
        running.set(event.id, `${event.id} (${event.files}/${plural(event.totalFiles, "file")}, ${megabytes})`);
      }
      if (event.event === "node_finished") {
        running.delete(event.result.id);
        counts.done++;
      }
    },
    erase,
    stop() {
      clearInterval(timer);
      timer = undefined;
      erase();
    },
  };
}

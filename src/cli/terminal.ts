import kleur from "kleur";

export type Tone = "red" | "green" | "yellow" | "dim" | "bold";
export type Paint = (tone: Tone, text: string) => string;

export function painter(stream: NodeJS.WriteStream): Paint {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isColoured = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY && TERM !== "dumb");
  kleur.enabled = true;
  return (tone, text) => (isColoured ? kleur[tone](text) : text);
}

/** Text from data must not steer the terminal. Line breaks and tabs stay. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** Writes to standard output, and waits if the reader is slower. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await new Promise((resolve) => process.stdout.once("drain", resolve));
}

/** The values of a map that share a colour. An open end is absent. */
export interface MapClass {
  readonly above?: number;
  readonly upTo?: number;
  /** How far it is from the quietest class. */
  readonly strength: number;
  readonly light: string;
  readonly dark: string;
}

// Neighbours differ in lightness, or as blue from orange, so that colour-blind readers can tell them apart.
const RISING = {
  light: ["#9ccfe8", "#4fa3cf", "#d9762b", "#a8341f", "#4d0f3a"],
  dark: ["#2c4f82", "#3f83c0", "#e08a3c", "#fbc15e", "#fff6c9"],
};
const AROUND_ZERO = {
  light: ["#14539a", "#6fb0dc", "#b9bcc2", "#f0a24f", "#a8400a"],
  dark: ["#8fd0ff", "#3b7fc4", "#646b78", "#c9742a", "#ffc778"],
};

/** The five classes that four breaks make, lowest values first. If the middle one holds zero, it is grey. */
export function mapClasses(breaks: readonly number[]): MapClass[] {
  const rising = breaks.toSorted((a, b) => a - b);
  const [, below = 0, above = 0] = rising;
  const isAroundZero = below < 0 && above > 0;
  const { light, dark } = isAroundZero ? AROUND_ZERO : RISING;
  return light.map((_, i) => {
    const step = breaks[0] === rising[0] ? i : light.length - 1 - i;
    const strength = isAroundZero ? Math.abs(step - 2) : step;
    return { above: rising[i - 1], upTo: rising[i], strength, light: light[step] ?? "", dark: dark[step] ?? "" };
  });
}

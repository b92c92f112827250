import type { LineageStep } from "../features/lineage/lineage.ts";

/** A tree. A column that is reached twice is followed only the first time. */
export function lineageTree(steps: readonly LineageStep[]): string {
  const keyOf = ({ model, column }: LineageStep["next"][number]): string => `${model}.${column?.toLowerCase() ?? "?"}`;
  const byKey = new Map(steps.map((step) => [keyOf(step), step]));
  const followed = new Set<LineageStep>();
  const lines = (step: LineageStep): string[] => {
    const { model, column, kind, unknown, charts = [], next } = step;
    const note = unknown ? `unknown: ${unknown}` : kind === "seed" ? "seed" : kind === "table" && "outside table";
    const title = `${model}${column === null ? "" : `.${column}`}${note ? ` (${note})` : ""}`;
    if (followed.has(step) && next.length + charts.length) return [`${title} (see above)`];
    followed.add(step);
    const branches = [
      ...charts.map(({ dashboard, chart }) => [`chart "${chart}" (dashboard ${dashboard})`]),
      ...next.map((spot) => lines(byKey.get(keyOf(spot)) as LineageStep)),
    ];
    return [
      title,
      ...branches.flatMap((branch, i) => {
        const [first, rest] = i === branches.length - 1 ? ["└─ ", "   "] : ["├─ ", "│  "];
        return branch.map((line, row) => (row ? rest : first) + line);
      }),
    ];
  };
  return steps.slice(0, 1).flatMap(lines).join("\n");
}

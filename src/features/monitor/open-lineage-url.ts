/** The server that gets OpenLineage events. Undefined if none is set, or the events are turned off. */
export function openLineageUrl(): string | undefined {
  const { OPENLINEAGE_URL, OPENLINEAGE_DISABLED } = process.env;
  return OPENLINEAGE_DISABLED?.trim().toLowerCase() === "true" ? undefined : OPENLINEAGE_URL?.trim() || undefined;
}

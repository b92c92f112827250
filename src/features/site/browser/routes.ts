export type Page = "dashboards" | "lineage" | "models";

/** A link within the site. It always starts with `#`, whatever the name holds. */
export function hrefOf(page: Page, name?: string): string {
  return name === undefined ? `#/${page}` : `#/${page}/${encodeURIComponent(name)}`;
}

export function currentRoute(): { readonly page?: string; readonly name?: string } {
  const [, page, name] = location.hash.split("/");
  try {
    return { page, name: name ? decodeURIComponent(name) : undefined };
  } catch {
    return { page, name };
  }
}

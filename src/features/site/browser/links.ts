export type SitePage = "dashboards" | "lineage" | "models";

/** A link within the site. It always starts with `#`, whatever the name holds. */
export function hrefOf(page: SitePage, name?: string): string {
  return name === undefined ? `#/${page}` : `#/${page}/${encodeURIComponent(name)}`;
}

export function currentLink(): { readonly page?: string; readonly name?: string } {
  const [, page, name] = location.hash.split("/");
  try {
    return { page, name: name ? decodeURIComponent(name) : undefined };
  } catch {
    return { page, name };
  }
}

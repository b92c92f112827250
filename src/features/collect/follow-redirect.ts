import querystring from "node:querystring";
import type { Refusal } from "./collector.ts";
import type { Get } from "./fetch-bytes.ts";

/** The request that follows a redirect. The key goes along only to the same server, or from its http to its https. */
export function followRedirect(from: Get, location: string, key: string): Get | Refusal {
  const refuse = (why: string): Refusal => ({ kind: "http", message: `a redirect ${why}`, action: "skip" });
  const to = URL.canParse(location, from.url) ? new URL(location, from.url) : undefined;
  if (!to || !/^https?:$/.test(to.protocol) || to.username || to.password) return refuse("leads to no usable address");
  const { origin } = new URL(from.url);
  if ([origin, origin.replace(/^http:(?=[^:]*$)/, "https:")].includes(to.origin)) return { ...from, url: to.href };

  // Many servers repeat the query. Its other parts keep their spelling, because they may be signed.
  const parts = to.search.slice(1).split("&");
  to.search = parts.filter((part) => !holdsKey(part, key)).join("&");
  if (holdsKey(to.href, key)) return refuse("would take the key to another server, so it is not followed");
  return { url: to.href, headers: {} };
}

/** An address inside an address is encoded twice, + may stand for a space, and a host name loses its case. */
function holdsKey(text: string, key: string): boolean {
  const plain = (written: string): string => {
    const decoded = querystring.unescape(written);
    return decoded === written ? written.toLowerCase().replaceAll("+", " ") : plain(decoded);
  };
  // A header's value may have a word before the key itself, as in "Bearer 4f2a".
  return key !== "" && plain(text).includes(plain(key.replace(/^\w+ +/, "")));
}

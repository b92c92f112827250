import { reasonOf } from "../../support/reason-of.ts";

/** Posts `body`, and throws unless it is accepted. The error never repeats the URL, which may be a secret. */
export async function postJson(
  address: string,
  body: unknown,
  { signal, token }: { readonly signal: AbortSignal; readonly token?: string },
): Promise<void> {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:") throw new Error("it is not an http:// or https:// URL");

  const headers: Record<string, string> = { "content-type": "application/json" };
  // fetch would refuse these, with an error that quotes them.
  if (token && !/^[!-~]+$/.test(token)) throw new Error("the API key has a character that a header cannot hold");
  if (url.username || url.password) {
    const login = decodeURIComponent(`${url.username}:${url.password}`);
    headers.authorization = `Basic ${Buffer.from(login).toString("base64")}`;
    [url.username, url.password] = ["", ""];
  }
  if (token) headers.authorization = `Bearer ${token}`;

  const request = { method: "POST", headers, body: JSON.stringify(body), redirect: "manual", signal } as const;
  const response = await fetch(url, request).catch((error: unknown) => {
    throw new Error(signal.aborted ? "no answer in time" : reasonOf(error));
  });
  await response.body?.cancel().catch(() => undefined);
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
}

import { HeadwayError, UsageError } from "../../support/errors.ts";
import { reasonOf } from "../../support/reason-of.ts";

const TIMEOUT_SECONDS = 300;

export interface SupersetAccess {
  /** Ends in a slash. */
  readonly url: URL;
  readonly username: string;
  readonly password: string;
  readonly provider: string;
}

interface Call {
  readonly body?: string | FormData;
  readonly headers?: Readonly<Record<string, string>>;
  /** What to do about each status that this call is known to fail with. */
  readonly hints?: Readonly<Record<number, string>>;
}

type CallSuperset = (path: string, call?: Call) => Promise<Record<string, unknown>>;

/** Where Superset is and how to sign in. Credentials come from the environment, so no shell history holds them. */
export function supersetAccess(address: string | undefined, env: NodeJS.ProcessEnv): SupersetAccess {
  const example = "For example: --url http://127.0.0.1:8088";
  if (!address)
    throw new UsageError({ message: "no Superset is named: give --url or set SUPERSET_URL", hint: example });
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:") {
    throw new UsageError({ message: "--url must be an address that starts with http:// or https://", hint: example });
  }
  const hint = "Set SUPERSET_USERNAME and SUPERSET_PASSWORD to those of a Superset user with the Admin role.";
  if (url.username || url.password) throw new UsageError({ message: "--url must not hold credentials", hint });
  const { SUPERSET_USERNAME: username, SUPERSET_PASSWORD: password, SUPERSET_AUTH_PROVIDER: provider } = env;
  if (!username || !password) throw new UsageError({ message: "Superset's credentials are not set", hint });
  return {
    url: new URL(url.origin + url.pathname.replace(/\/?$/, "/")),
    username,
    password,
    provider: provider || "db",
  };
}

/** Signs in, and gives a function that calls Superset's API as that user. */
export async function supersetSession(access: SupersetAccess, signal?: AbortSignal): Promise<CallSuperset> {
  const { url, username, password, provider } = access;
  // Gunicorn drops an idle connection after 2 s, which would fail a request that is just being sent on it.
  const session: Record<string, string> = { Accept: "application/json", Referer: url.href, Connection: "close" };
  const cookies = new Map<string, string>();

  const call: CallSuperset = async (path, { body, headers, hints } = {}) => {
    const timeout = AbortSignal.timeout(TIMEOUT_SECONDS * 1000);
    const response = await fetch(new URL(path, url), {
      method: body ? "POST" : "GET",
      body,
      headers: { ...session, ...headers, Cookie: [...cookies.values()].join("; ") },
      // Following a redirect would hand the passwords to whichever host it names.
      redirect: "manual",
      signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
    }).catch((error: unknown) => {
      signal?.throwIfAborted();
      const message = `cannot reach Superset at ${url.href}: ${reasonOf(error)}`;
      throw new HeadwayError({ message, hint: "Check --url, and that Superset is running." }, { cause: error });
    });
    for (const cookie of response.headers.getSetCookie()) {
      const [pair = ""] = cookie.split(";");
      cookies.set(pair.slice(0, pair.indexOf("=")), pair);
    }
    const reply: unknown = await response.json().catch(() => undefined);
    if (response.ok && typeof reply === "object" && reply) return { ...reply };
    throw refusal(response, reply, hints?.[response.status]);
  };

  const { access_token: token } = await call("api/v1/security/login", {
    body: JSON.stringify({ username, password, provider, refresh: false }),
    headers: { "Content-Type": "application/json" },
    hints: { 401: "Check SUPERSET_USERNAME and SUPERSET_PASSWORD." },
  });
  session.Authorization = `Bearer ${token}`;
  session["X-CSRFToken"] = String((await call("api/v1/security/csrf_token/")).result);
  return call;
}

function refusal({ status, url, headers }: Response, reply: unknown, hint: string | undefined): HeadwayError {
  const location = headers.get("location");
  if (location) {
    return new HeadwayError({
      message: `${url} redirects to ${location}`,
      hint: "Give Superset's final address as --url.",
    });
  }
  const { message, msg, errors } = (reply ?? {}) as {
    message?: unknown;
    msg?: unknown;
    errors?: { message?: unknown }[];
  };
  const reason = errors?.[0]?.message ?? message ?? msg ?? "not a reply of Superset's API";
  return new HeadwayError({
    message: `${url} answered ${status}: ${typeof reason === "string" ? reason : JSON.stringify(reason)}`,
    hint:
      hint ??
      (status === 403 ? "The user needs the Admin role." : "--url must be the address of Superset's home page."),
  });
}

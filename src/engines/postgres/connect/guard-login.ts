import type pg from "pg";
import { UsageError } from "../../../support/errors.ts";

const METHODS = ["password", "md5", "gss", "sspi", "scram-sha-256", "oauth", "none"];
const NO_BINDING = "channel_binding is required, but the server does not offer it";

/** The ways of logging in that `require_auth` allows. It lists either those, or the others with a `!` before each. */
export function allowedMethods(requireAuth: string | undefined): readonly string[] {
  if (!requireAuth) return METHODS;
  const listed = requireAuth.split(",");
  if (listed.every((method) => METHODS.includes(method))) return listed;
  const others = METHODS.filter((method) => !listed.includes(`!${method}`));
  if (others.length + listed.length === METHODS.length) return others;
  throw new UsageError(
    `require_auth is "${requireAuth}", but must list some of ${METHODS.join(", ")}, either all with a ! or all without`,
  );
}

/**
 * Hangs up, before `pg` can answer, on a server that asks for a login in a way that the settings do not allow. Call it
 * before connecting. It gives a function that throws if it has hung up.
 */
export function guardLogin(
  connection: pg.Connection,
  settings: { readonly require_auth?: string; readonly channel_binding?: string },
  isTls: boolean,
): () => void {
  const allowed = allowedMethods(settings.require_auth);
  let refusal: Error | undefined;
  let isComplete = false;
  const consider = (method: string, isBound = false): void => {
    if (!allowed.includes(method)) refusal ??= new Error(`require_auth does not allow the server's method, ${method}`);
    if (settings.channel_binding === "require" && !isBound) refusal ??= new Error(NO_BINDING);
    if (refusal) connection.stream.destroy(refusal);
  };
  const byPassword = (method: string) => (): void => {
    consider(method);
    isComplete = true;
  };
  connection.on("authenticationCleartextPassword", byPassword("password"));
  connection.on("authenticationMD5Password", byPassword("md5"));
  connection.on("authenticationSASL", ({ mechanisms }: { mechanisms: string[] }) =>
    consider("scram-sha-256", isTls && mechanisms.includes("SCRAM-SHA-256-PLUS")),
  );
  connection.on("authenticationSASLFinal", () => {
    isComplete = true;
  });
  // A server that breaks off SCRAM has not shown that it knows the password.
  connection.on("readyForQuery", () => isComplete || consider("none"));
  return () => {
    if (refusal) throw refusal;
  };
}

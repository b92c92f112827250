import * as z from "zod";

/** A setting that names an environment variable. Upper case only, so that a pasted secret is refused and not echoed. */
export const environmentName = z
  .string()
  .regex(/^[A-Z_][A-Z0-9_]*$/, "must be the upper-case name of an environment variable, not the secret itself");

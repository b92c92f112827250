interface Build {
  readonly version: string;
  /** Differs between any two builds, so that none trusts another's cache. */
  readonly id: string;
}

/** The bundler sets it. */
declare const HEADWAY_BUILD: Build | undefined;

export const BUILD: Build =
  typeof HEADWAY_BUILD === "object" ? HEADWAY_BUILD : { version: "unbundled", id: String(Math.random()) };

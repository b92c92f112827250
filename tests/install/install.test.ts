import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { ROOT, scratchFolder, writeFiles } from "../support/project.ts";

/** As in a user's shell: without the settings that `npm run` adds, and without any of Headway's. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_(registry|cache|userconfig))|HEADWAY_)/.test(name)),
);
// No test asks a cloud for credentials.
Object.assign(env, { AWS_EC2_METADATA_DISABLED: "true" });
const inFolder =
  (cwd) =>
  (command, ...args) =>
    execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

/** A repository with the files of the working tree, so that what is not committed yet is tested too. */
const repository = scratchFolder();
beforeAll(() => {
  const files = inFolder(ROOT)("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((name) => name && existsSync(path.join(ROOT, name))))
    cpSync(path.join(ROOT, file), path.join(repository, file));
  const run = inFolder(repository);
  run("git", "init", "-q");
  run("git", "add", "-A");
  run(
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.invalid",
    "-c",
    "commit.gpgsign=false",
    "commit",
    "-qm",
    "Test",
  );
});

function install(spec) {
  const folder = path.join(scratchFolder(), "내 폴더");
  mkdirSync(folder);
  writeFiles(folder, { "package.json": "{}" });
  const { status, stderr } = spawnSync("npm", ["install", "--no-audit", "--no-fund", spec], {
    cwd: folder,
    env,
    encoding: "utf8",
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.not.stringContaining("EBADENGINE") });
  const bin = path.join(folder, "node_modules/.bin/headway");
  inFolder(folder)(bin, "init", "demo", "--transit");
  const headway = (...args) => inFolder(path.join(folder, "demo"))(bin, ...args);
  expect(headway("run")).toMatch(/^Published\. \d+ built/);
  expect(headway("test")).toMatch(/^Passed\./);
  return { folder, headway };
}

test("from a tarball: the warehouse, the site and the library work, and nothing else is in the package", () => {
  const destination = scratchFolder();
  symlinkSync(path.join(ROOT, "node_modules"), path.join(repository, "node_modules"));
  inFolder(repository)("npm", "pack", "--pack-destination", destination);
  const { folder, headway } = install(path.join(destination, readdirSync(destination)[0]));

  const installed = path.join(folder, "node_modules/headway-sql");
  expect(readdirSync(installed).filter((name) => /^(src|scripts|bench|docs|target|\..*)$/.test(name))).toEqual([]);
  expect(readdirSync(path.join(installed, "tests"))).toEqual(["data"]);
  expect(headway("docs")).toContain("docs.html");
  rmSync(path.join(folder, "node_modules/@aws-sdk"), { recursive: true });
  expect(() => headway("run", "--data", "s3://bucket/prefix")).toThrow("npm install @aws-sdk/client-s3");
  const fleet = {
    type: "kafka",
    brokers: ["127.0.0.1:9092"],
    topics: ["events"],
    folder: "fleet",
    ca_file: "none.pem",
  };
  writeFiles(folder, { "demo/collectors.yml": JSON.stringify({ collectors: { fleet } }) });
  // The certificates are read after the client has loaded, and before it connects.
  expect(() => headway("collect", "fleet", "--data", "live")).toThrow("cannot use its certificate files");
  rmSync(path.join(folder, "node_modules/kafkajs"), { recursive: true });
  expect(() => headway("collect", "fleet", "--data", "live")).toThrow("npm install kafkajs");

  writeFiles(folder, {
    "use.mts": `import { openWorkspace, run, type RunResult } from "headway-sql";
      const result: RunResult = await run(await openWorkspace({ projectDir: "demo" }));
      // @ts-expect-error If the types were missing, this would pass.
      result.nothing;
      console.log(result.ok, result.published);`,
  });
  const types = ["--types", "node", "--typeRoots", path.join(ROOT, "node_modules/@types")];
  inFolder(folder)(
    path.join(ROOT, "node_modules/.bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--skipLibCheck",
    ...types,
    "use.mts",
  );
  expect(inFolder(folder)(process.execPath, "use.mjs")).toBe("true false\n");
});

test("from a git URL", () => {
  const { headway } = install(`git+file://${repository}`);
  expect(
    JSON.parse(headway("query", "select count(*) > 0 as filled from marts.fct_seoul_ridership", "--format", "json")),
  ).toEqual([{ filled: true }]);
});

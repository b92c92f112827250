import { createWriteStream, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Transform } from "node:stream";
import { pipeline } from "node:stream/promises";
import { gzipSync } from "fflate";
import { pack } from "tar-stream";
import { type FeedFile, feedDays } from "./berlin-files.ts";
import { type Network, SAMPLE_NETWORK } from "./berlin-network.ts";

/** A synthetic week of central Berlin, packed as its publisher packs it. */
export async function writeSample(dataFolder: string): Promise<void> {
  const days = feedDays({ network: SAMPLE_NETWORK, firstDay: "2025-10-14", days: 7, changeEveryMinutes: 60 });
  writeStations(dataFolder, SAMPLE_NETWORK);
  await writePacked(
    dataFolder,
    "251014_251021",
    [...days].flatMap((day) => day.files),
    stableGzip,
  );
}

export function writeStations(dataFolder: string, { stations }: Network): void {
  const result = stations.map(({ name, evas, latitude, longitude }, index) => ({
    number: index + 1,
    name,
    category: evas.length > 1 ? 2 : 4,
    evaNumbers: evas.map((number) => ({
      number,
      geographicCoordinates: { type: "Point", coordinates: [longitude, latitude] },
      isMain: number === evas[0],
    })),
  }));
  const file = path.join(dataFolder, "berlin/station_data.json");
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, `${JSON.stringify({ offset: 0, limit: 10_000, total: result.length, result }, null, 1)}\n`);
}

export function writeLoose(dataFolder: string, files: Iterable<FeedFile>): void {
  for (const { folder, name, text } of files) {
    const file = path.join(dataFolder, "berlin", folder, name);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
}

/** Writes `<name>.tar.gz` into each of the two folders. */
export async function writePacked(
  dataFolder: string,
  name: string,
  files: Iterable<FeedFile>,
  gzip: () => Transform,
): Promise<void> {
  const archives = { timetables: pack(), timetable_changes: pack() };
  const written = Object.entries(archives).map(([folder, archive]) => {
    mkdirSync(path.join(dataFolder, "berlin", folder), { recursive: true });
    return pipeline(
      archive,
      inLargePieces,
      gzip(),
      createWriteStream(path.join(dataFolder, "berlin", folder, `${name}.tar.gz`)),
    );
  });
  const fill = async (): Promise<void> => {
    for (const file of files) {
      await new Promise<void>((resolve, reject) => {
        const header = { name: file.name, mtime: new Date(0) };
        archives[file.folder].entry(header, file.text, (error) => (error ? reject(error) : resolve()));
      });
    }
    for (const archive of Object.values(archives)) archive.finalize();
  };
  await Promise.all([fill(), ...written]);
}

/** Compressing each small entry by itself would take most of the time. */
async function* inLargePieces(source: AsyncIterable<unknown>): AsyncIterable<Buffer> {
  const pieces: Buffer[] = [];
  for await (const piece of source) {
    if (pieces.push(piece as Buffer) === 1000) yield Buffer.concat(pieces.splice(0));
  }
  yield Buffer.concat(pieces);
}

/** Node's own gzip gives other bytes with each version of zlib. */
function stableGzip(): Transform {
  const pieces: Buffer[] = [];
  return new Transform({
    transform(piece, _encoding, done) {
      pieces.push(piece);
      done();
    },
    flush(done) {
      done(null, gzipSync(Buffer.concat(pieces), { level: 9, mtime: 0 }));
    },
  });
}

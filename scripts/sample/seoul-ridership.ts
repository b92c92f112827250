import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import iconv from "iconv-lite";
import { seededRandom } from "./random.ts";
import { apiCsv, apiJson, apiXml, portalCsv, portalJson } from "./seoul-ridership-forms.ts";
import { monthRecords, type RidershipRecord } from "./seoul-ridership-records.ts";
import { manyPlatforms, PLATFORMS } from "./seoul-stations.ts";

const HISTORY_MONTHS = 138;
const HISTORY_PLATFORMS = 534;

/** A synthetic year in each of the publisher's forms, with overlapping downloads, a rename and a revised month. */
export async function writeSample(dataFolder: string): Promise<void> {
  const random = seededRandom(12252);
  const renamed = PLATFORMS.map((platform) =>
    platform.name === "당고개" ? { ...platform, name: "불암산" } : platform,
  );
  const year = Array.from({ length: 12 }, (_, i) => monthRecords(i < 3 ? PLATFORMS : renamed, 2025, i + 1, random));
  const months = (first: number, last = first): RidershipRecord[] => year.slice(first - 1, last).flat();
  const revised = monthRecords(renamed, 2025, 5, random).map((record) => ({ ...record, registered: "20250926" }));
  const files = {
    "ridership/synthetic_portal_202501_202507.csv": portalCsv(months(1, 7)),
    "ridership/synthetic_portal_202505_revised.csv": portalCsv(revised),
    "ridership/synthetic_api_202507_202510.csv": apiCsv(months(7, 10)),
    "ridership/synthetic_portal_202511.json": portalJson([months(11)], "new"),
    "ridership/synthetic_api_202512_page1.xml": apiXml(months(12).slice(0, 5), "old"),
    "ridership/synthetic_api_202512_page2.json": apiJson(months(12).slice(5, 10), "new"),
    "ridership/synthetic_api_202512_twice.csv": apiCsv([...months(12).slice(10), ...months(12).slice(10)]),
    "stations/synthetic_station_master.csv": stationMaster(),
  };
  for (const [name, content] of Object.entries(files)) await write(path.join(dataFolder, "seoul", name), content);
}

/** The full history in one portal JSON file: 73,692 records and 95 MB, times `scale`. Gives the file and its totals. */
export async function writeHistory(dataFolder: string, scale = 1): Promise<History> {
  const random = seededRandom(2015);
  const platforms = manyPlatforms(Math.round(HISTORY_PLATFORMS * scale));
  const totals = { rows: 0, boardings: 0, alightings: 0 };
  function* months(): Generator<RidershipRecord[]> {
    for (let month = HISTORY_MONTHS; month >= 1; month--) {
      const records = monthRecords(platforms, 2015, month, random);
      for (const [boardings, alightings] of records.flatMap((record) => record.counts)) {
        totals.rows += 1;
        totals.boardings += boardings;
        totals.alightings += alightings;
      }
      yield records;
    }
  }
  const file = path.join(dataFolder, "seoul/ridership/synthetic_history.json");
  await write(file, portalJson(months(), "old"));
  return { file, totals };
}

export interface History {
  readonly file: string;
  /** What the long table must add up to. */
  readonly totals: { readonly rows: number; readonly boardings: number; readonly alightings: number };
}

/** The list has its own line labels, and has caught up with the rename. */
function stationMaster(): Buffer {
  const labels: Record<string, string> = {
    경의선: "경의중앙선",
    "공항철도 1호선": "공항철도1호선",
    "9호선2~3단계": "9호선(연장)",
  };
  const rows = PLATFORMS.map(({ name, line, place }, index) => [
    String(150 + index).padStart(4, "0"),
    name.replace("당고개", "불암산").replace("·", "-"),
    labels[line] ?? line,
    ...place,
  ]);
  const table = [["역사_ID", "역사명", "호선", "위도", "경도"], ...rows];
  return iconv.encode(table.map((row) => `"${row.join('","')}"\r\n`).join(""), "cp949");
}

async function write(file: string, content: Buffer | Iterable<string>): Promise<void> {
  await mkdir(path.dirname(file), { recursive: true });
  await writeFile(file, content);
}

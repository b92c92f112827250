import type { Random } from "./random.ts";

export type Row = Readonly<Record<string, string | number | null>>;

interface Line {
  readonly id: string;
  readonly name: string;
  /** In the order of their ids, which is the first direction's. */
  readonly stations: readonly string[];
  readonly firstStationId: number;
  readonly directions: readonly [Direction, Direction];
}

interface Direction {
  readonly name: string;
  /** How positions spell it. */
  readonly code: string;
  readonly destination: string;
}

const LINES: readonly Line[] = [
  {
    id: "1002",
    name: "2호선",
    stations: ["삼성", "선릉", "역삼", "강남", "교대", "서초", "방배", "사당"],
    firstStationId: 1002000219,
    directions: [
      { name: "내선", code: "0", destination: "성수" },
      { name: "외선", code: "1", destination: "성수" },
    ],
  },
  {
    id: "1007",
    name: "7호선",
    stations: ["반포", "고속터미널", "내방", "총신대입구(이수)", "남성", "숭실대입구(살피재)", "상도(중앙대앞)"],
    firstStationId: 1007000733,
    directions: [
      { name: "하행", code: "1", destination: "석남" },
      { name: "상행", code: "0", destination: "장암" },
    ],
  },
];

/** The stations that are polled. Each has three more on either side. */
export const POLLED: readonly string[] = ["강남", "교대", "총신대입구(이수)"];

const PAGING = { beginRow: null, endRow: null, curPage: null, pageRow: null };

/**
 * The next two trains each way, as reported at `reportedAt` (Korean time). The first is at the station or one away.
 * `slowness` stretches the countdowns.
 */
export function arrivalRows(station: string, reportedAt: string, slowness: number, random: Random): Row[] {
  const line = LINES.find(({ stations }) => stations.includes(station)) as Line;
  const here = line.stations.indexOf(station);
  const stationId = line.firstStationId + here;
  const rows = line.directions.flatMap((direction, way) => {
    const step = way === 0 ? 1 : -1;
    const firstTrain = Number(line.id[3]) * 1000 + 4 * random.int(0, 200) + way;
    return [random.chance(0.1) ? 0 : 1, random.int(2, 3)].map((away, place) => {
      const seconds = 5 * Math.round((away * (95 + 10 * way + random.int(-10, 10)) * slowness) / 5);
      const current = line.stations[here - step * away] as string;
      const [code, message] = [
        ["1", `${station} 도착`],
        ["5", "전역 도착"],
      ][away] ?? ["99", `${Math.floor(seconds / 60)}분 ${seconds % 60}초 후`];
      return {
        subwayId: line.id,
        subwayNm: null,
        updnLine: direction.name,
        trainLineNm: `${direction.destination}행 - ${line.stations[here + step]}방면`,
        statnFid: String(stationId - step),
        statnTid: String(stationId + step),
        statnId: String(stationId),
        statnNm: station,
        ordkey: `${way}${place + 1}00${away}${direction.destination}0`,
        btrainSttus: "일반",
        barvlDt: String(seconds),
        btrainNo: String(firstTrain + 2 * place),
        bstatnNm: direction.destination,
        recptnDt: reportedAt,
        arvlMsg2: message as string,
        arvlMsg3: current,
        arvlCd: code as string,
        lstcarAt: "0",
      };
    });
  });
  return paged(rows);
}

/** A train at every second station of line 2. */
export function positionRows(reportedAt: string, random: Random): Row[] {
  const line = LINES[0] as Line;
  const rows = line.directions.flatMap((direction, way) =>
    [0, 2, 4, 6].map((index) => ({
      subwayId: line.id,
      subwayNm: line.name,
      statnId: String(line.firstStationId + index + way),
      statnNm: line.stations[index + way] as string,
      trainNo: String(2100 + index + way),
      lastRecptnDt: reportedAt.slice(0, 10).replaceAll("-", ""),
      recptnDt: reportedAt,
      updnLine: direction.code,
      statnTnm: direction.destination,
      trainSttus: String(random.int(0, 2)),
      directAt: "0",
      lstcarAt: "0",
    })),
  );
  return paged(rows);
}

function paged(rows: readonly Row[]): Row[] {
  const [totalCount, selectedCount] = [rows.length, rows.length];
  return rows.map((row, index) => ({ ...PAGING, totalCount, rowNum: index + 1, selectedCount, ...row }));
}

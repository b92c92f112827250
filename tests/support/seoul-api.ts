import { startHttpServer } from "./http-server.ts";

/** An error as Seoul's API sends it, with HTTP 200. */
export const seoulError = (code, message = "오류") => ({ status: 500, code, message, total: 0 });

/** `count` synthetic predictions for a station, each of another train. */
export function predictions(station, count) {
  return Array.from({ length: count }, (_, index) => ({
    subwayId: "1002",
    statnId: `1002${station.codePointAt(0)}`,
    statnNm: station,
    updnLine: "내선",
    btrainNo: String(index).padStart(4, "0"),
    barvlDt: "90",
    recptnDt: "2025-03-04 08:15:00",
    arvlMsg3: "역삼",
    arvlCd: "5",
  }));
}

/**
 * A stand-in for Seoul's API. `answer(item, request)` gives all rows for a station or line, which are then paged with
 * at most `longestPage` a reply; or an error; or nothing, to hang.
 */
export function startSeoulApi(answer, { longestPage = 1000 } = {}) {
  return startHttpServer((request) => {
    const [, , , service, ...rest] = request.path.split("/");
    const rows = answer(rest.at(-1), request);
    if (!Array.isArray(rows)) return rows;
    const [start, end] = rest.length > 1 ? rest.map(Number) : [1, Infinity];
    if (rest.length > 1 && end - start >= 1000) return seoulError("ERROR-336");
    const page = rows.slice(Math.max(start, 1) - 1, end).slice(0, longestPage);
    if (!page.length) return seoulError("INFO-200");
    const list = service === "realtimePosition" ? "realtimePositionList" : "realtimeArrivalList";
    return { errorMessage: { status: 200, code: "INFO-000", message: "정상", total: rows.length }, [list]: page };
  });
}

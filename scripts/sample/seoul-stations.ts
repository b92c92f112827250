/** A station on one line, as the ridership files have it. Names and places are real; the traffic is made up. */
export interface Platform {
  readonly name: string;
  readonly line: string;
  readonly place: readonly [latitude: number, longitude: number];
  /** From 0 where commuters only live to 1 where they only work. */
  readonly workplace: number;
  /** Entries plus exits a day, in thousands. */
  readonly thousands: number;
}

function station(name: string, place: Platform["place"], workplace: number, lines: Record<string, number>): Platform[] {
  return Object.entries(lines).map(([line, thousands]) => ({ name, line, place, workplace, thousands }));
}

export const PLATFORMS: readonly Platform[] = [
  station("서울역", [37.556, 126.972], 0.75, {
    "1호선": 105,
    "4호선": 30,
    경부선: 12,
    경의선: 7,
    "공항철도 1호선": 22,
  }),
  station("시청", [37.566, 126.977], 0.95, { "1호선": 50, "2호선": 48 }),
  station("종로3가", [37.57, 126.992], 0.7, { "1호선": 52, "3호선": 14, "5호선": 28 }),
  station("동대문역사문화공원(DDP)", [37.566, 127.009], 0.6, { "2호선": 30, "4호선": 34, "5호선": 6 }),
  station("왕십리(성동구청)", [37.561, 127.037], 0.5, { "2호선": 34, "5호선": 11, 경원선: 30 }),
  station("성수", [37.545, 127.056], 0.85, { "2호선": 88 }),
  station("건대입구", [37.54, 127.069], 0.45, { "2호선": 72, "7호선": 28 }),
  station("잠실(송파구청)", [37.513, 127.1], 0.55, { "2호선": 155, "8호선": 33 }),
  station("삼성(무역센터)", [37.509, 127.063], 0.92, { "2호선": 100 }),
  station("선릉", [37.504, 127.048], 0.88, { "2호선": 102, 분당선: 34 }),
  station("역삼", [37.501, 127.036], 0.95, { "2호선": 96 }),
  station("강남", [37.498, 127.028], 0.8, { "2호선": 150 }),
  station("교대(법원.검찰청)", [37.494, 127.015], 0.78, { "2호선": 62, "3호선": 22 }),
  station("사당", [37.477, 126.982], 0.45, { "2호선": 82, "4호선": 46 }),
  station("신림", [37.484, 126.93], 0.12, { "2호선": 106, 신림선: 6 }),
  station("신도림", [37.509, 126.891], 0.35, { "2호선": 96, 경부선: 8 }),
  station("홍대입구", [37.557, 126.924], 0.55, { "2호선": 148, 경의선: 8, "공항철도 1호선": 24 }),
  station("신촌", [37.555, 126.937], 0.52, { "2호선": 68 }),
  station("신촌", [37.56, 126.943], 0.52, { 경의선: 3 }),
  station("고속터미널", [37.505, 127.005], 0.62, { "3호선": 96, "7호선": 34, "9호선": 32 }),
  station("양재(서초구청)", [37.484, 127.034], 0.78, { "3호선": 66 }),
  station("지축", [37.648, 126.914], 0.1, { "3호선": 9, 일산선: 1 }),
  station("당고개", [37.67, 127.079], 0.08, { "4호선": 16 }),
  station("수유(강북구청)", [37.638, 127.026], 0.15, { "4호선": 66 }),
  station("총신대입구(이수)", [37.486, 126.982], 0.35, { "4호선": 36 }),
  station("이수", [37.485, 126.982], 0.35, { "7호선": 30 }),
  station("여의도", [37.522, 126.924], 0.95, { "5호선": 54, "9호선": 52 }),
  station("까치산", [37.532, 126.847], 0.1, { "5호선": 56 }),
  station("양평", [37.526, 126.886], 0.5, { "5호선": 15 }),
  station("양평", [37.493, 127.492], 0.5, { 중앙선: 7 }),
  station("하남시청(덕풍·신장)", [37.542, 127.206], 0.15, { "5호선": 15 }),
  station("가산디지털단지", [37.48, 126.883], 0.95, { "7호선": 80, 경부선: 34 }),
  station("봉은사", [37.514, 127.06], 0.9, { "9호선2~3단계": 40 }),
  station("부천", [37.484, 126.783], 0.2, { 경인선: 58 }),
].flat();

/** The sample's platforms, then numbered ones up to `count`, for input of any size. */
export function manyPlatforms(count: number): Platform[] {
  return Array.from({ length: count }, (_, index) => {
    const model = PLATFORMS[index % PLATFORMS.length] as Platform;
    if (index < PLATFORMS.length) return model;
    return { ...model, name: `합성${index}(벤치마크용 가상역사)`, thousands: model.thousands / 2 };
  });
}

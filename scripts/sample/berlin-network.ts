export interface Station {
  /** The main EVA number first. */
  readonly evas: readonly number[];
  readonly name: string;
  readonly xmlName: string;
  readonly latitude: number;
  readonly longitude: number;
}

export interface Line {
  readonly category: string;
  readonly line?: string;
  readonly operator: string;
  /** Names as on a path. Only a call under a station's `xmlName` is collected. */
  readonly path: readonly string[];
  readonly hopMinutes: number;
  /** Outside the rush hours, in which the S-Bahn runs twice as often. */
  readonly everyMinutes: number;
  /** The mean delay of a late train, in minutes. */
  readonly lateness: number;
}

export interface Network {
  readonly stations: readonly Station[];
  readonly lines: readonly Line[];
}

/** Real stations, with their numbers, names and places, as `name; name in the XML; latitude; longitude; EVA numbers`. */
const STATIONS = `
Albrechtshof; Berlin Albrechtshof; 52.5494; 13.1289; 8080040
Alexanderplatz; Berlin Alexanderplatz; 52.5215; 13.4110; 8011155 8089001
Bellevue; Berlin Bellevue; 52.5200; 13.3483; 8089005
Berlin Anhalter Bahnhof; Berlin Anhalter Bf; 52.5035; 13.3814; 8089002
Berlin Brandenburger Tor; Berlin Brandenburger Tor; 52.5165; 13.3818; 8089044
Berlin Gesundbrunnen; Berlin Gesundbrunnen; 52.5490; 13.3885; 8011102 8089015
Berlin Hauptbahnhof; Berlin Hbf; 52.5256; 13.3695; 8011160 8089021 8098160
Berlin Ostbahnhof; Berlin Ostbahnhof; 52.5105; 13.4347; 8010255 8089185
Berlin Ostkreuz; Berlin Ostkreuz; 52.5030; 13.4691; 8011162 8089028
Berlin Potsdamer Platz; Berlin Potsdamer Platz; 52.5094; 13.3760; 8011118 8089032
Berlin Südkreuz; Berlin Südkreuz; 52.4750; 13.3653; 8011113 8089073
Berlin Zoologischer Garten; Berlin Zoologischer Garten; 52.5073; 13.3324; 8010406 8089046
Berlin-Friedrichstraße; Berlin Friedrichstraße; 52.5204; 13.3872; 8011306 8089066
Berlin-Nordbahnhof; Berlin Nordbahnhof; 52.5321; 13.3885; 8089024
Berlin-Spandau; Berlin-Spandau; 52.5346; 13.1969; 8010404 8089083
Hackescher Markt; Berlin Hackescher Markt; 52.5226; 13.4024; 8089017
Humboldthain; Berlin Humboldthain; 52.5448; 13.3793; 8089018
Jannowitzbrücke; Berlin Jannowitzbrücke; 52.5143; 13.4193; 8089019
Oranienburger Straße; Berlin Oranienburger Straße; 52.5252; 13.3931; 8089027
Savignyplatz; Berlin Savignyplatz; 52.5051; 13.3193; 8089037
Tiergarten; Berlin-Tiergarten; 52.5141; 13.3364; 8089091
Warschauer Straße; Berlin Warschauer Straße; 52.5060; 13.4516; 8089045
Yorckstraße; Berlin Yorckstr.(S2); 52.4912; 13.3721; 8089050
Yorckstraße (Großgörschenstraße); Berlin Yorckstr.(S1); 52.4923; 13.3678; 8089051`;

const inBerlin = (names: string): string[] => names.split(", ").map((name) => `Berlin ${name}`);
const EAST_WEST = [
  ...inBerlin("Savignyplatz, Zoologischer Garten (S)"),
  "Berlin-Tiergarten",
  ...inBerlin("Bellevue, Hbf (S-Bahn), Friedrichstraße (S), Hackescher Markt, Alexanderplatz (S), Jannowitzbrücke"),
  ...inBerlin("Ostbahnhof (S), Warschauer Straße, Ostkreuz (S)"),
];
const NORTH_SOUTH = [
  ...inBerlin("Anhalter Bf, Potsdamer Platz (S), Brandenburger Tor, Friedrichstraße (S), Oranienburger Straße"),
  ...inBerlin("Nordbahnhof, Humboldthain, Gesundbrunnen(S)"),
];
const S_BAHN = { category: "S", operator: "08", hopMinutes: 2, everyMinutes: 60 };
const REGIONAL = { category: "RE", operator: "800165", hopMinutes: 5, everyMinutes: 60 };

/** The centre of Berlin, with invented trains. Albrechtshof has none, like a station that is closed for works. */
export const SAMPLE_NETWORK: Network = {
  stations: STATIONS.trim()
    .split("\n")
    .map((row) => {
      const [name = "", xmlName = "", latitude, longitude, evas = ""] = row.split("; ");
      return {
        name,
        xmlName,
        latitude: Number(latitude),
        longitude: Number(longitude),
        evas: evas.split(" ").map(Number),
      };
    }),
  lines: [
    { ...S_BAHN, line: "5", lateness: 3, path: EAST_WEST },
    { ...S_BAHN, line: "7", lateness: 4, path: EAST_WEST },
    { ...S_BAHN, line: "1", lateness: 3, path: ["Berlin Yorckstr.(S1)", ...NORTH_SOUTH] },
    { ...S_BAHN, line: "2", lateness: 2, path: [...inBerlin("Südkreuz (S), Yorckstr.(S2)"), ...NORTH_SOUTH] },
    {
      ...REGIONAL,
      line: "1",
      lateness: 8,
      path: [
        "Potsdam Hbf",
        ...inBerlin("Zoologischer Garten, Hbf, Friedrichstraße, Alexanderplatz, Ostbahnhof, Ostkreuz"),
        "Erkner",
      ],
    },
    {
      ...REGIONAL,
      line: "3",
      lateness: 6,
      path: ["Ludwigsfelde", ...inBerlin("Südkreuz, Potsdamer Platz, Hbf, Gesundbrunnen")],
    },
    {
      category: "ICE",
      operator: "80",
      hopMinutes: 11,
      everyMinutes: 60,
      lateness: 18,
      path: ["Berlin-Spandau", ...inBerlin("Hbf, Südkreuz"), "Lutherstadt Wittenberg Hbf"],
    },
    {
      category: "Bus",
      line: "S2",
      operator: "080001",
      hopMinutes: 9,
      everyMinutes: 180,
      lateness: 4,
      path: inBerlin("Südkreuz, Anhalter Bf"),
    },
  ],
};

/** An invented network with about the real one's 133 stations, 50,000 stops a day, and length of paths. */
export function fullSizeNetwork(): Network {
  const stations = Array.from({ length: 133 }, (_, index) => {
    const name = `${["Linden", "Birken", "Mühlen", "Schäfer", "Königs", "Wiesen", "Tannen"][index % 7]}straße ${index + 1}`;
    const [latitude, longitude] = [52.4 + (index % 12) / 50, 13.2 + Math.floor(index / 12) / 25];
    return {
      evas: [8_100_000 + index],
      name,
      xmlName: `Berlin ${name.replace("straße", "str.")}`,
      latitude,
      longitude,
    };
  });
  const beyond = Array.from({ length: 8 }, (_, index) => `Umlandsdorf ${index + 1} (b Berlin)`);
  const lines = Array.from({ length: 16 }, (_, index) => {
    const calls = Array.from({ length: 24 }, (_, step) => stations[(index * 8 + step) % stations.length] as Station);
    const path = calls.map(({ xmlName }, step) => (step % 8 === 3 && index % 2 ? `${xmlName} (S)` : xmlName));
    return { ...S_BAHN, line: String(index + 1), everyMinutes: 20, lateness: 3, path: [...path, ...beyond] };
  });
  return { stations, lines };
}

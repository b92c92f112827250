# yaml-language-server: $schema=schemas/collectors.json
# Feeds for `headway collect NAME --data DIR` and `headway serve --collect NAME --data DIR`. See docs/live-data.md.
collectors:
  # HSL's whole fleet, about 1,500 messages a second. For trams alone: topics: ["/hfp/v2/journey/ongoing/+/tram/#"]
  hsl:
    type: hsl

  # These two read $SEOUL_API_KEY and share its 1,000 calls a day. As written they need 864.
  seoul_arrivals:
    type: seoul_arrivals
    stations: [강남, 시청]
    every: 5 minutes

  seoul_positions:
    type: seoul_positions
    lines: [2호선]
    every: 5 minutes

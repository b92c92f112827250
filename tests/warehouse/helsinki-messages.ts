/** An HFP version 2 message. What is not a level of the topic goes into the payload. */
export function message(tst, options = {}) {
  const {
    event = "VP",
    kind = "journey/ongoing",
    mode = "bus",
    vehicle = "0022/00001",
    route = "1001",
    ...fields
  } = options;
  const topic = `/hfp/v2/${kind}/${event.toLowerCase()}/${mode}/${vehicle}/${route}/1/Itäkeskus (M)/07:50/999/5/60;24/19/73/44`;
  const body = { desi: "1", dir: "1", oper: 6, veh: 7, tst, spd: 5, lat: 60, long: 25, dl: 0, oday: tst.slice(0, 10) };
  return { topic, payload: { [event]: { ...body, start: "07:50", stop: null, ...fields } } };
}

export function asLine({ topic, payload }) {
  return `${topic} ${JSON.stringify(payload)}`;
}

export function log(messages) {
  return `${messages.map(asLine).join("\n")}\n`;
}

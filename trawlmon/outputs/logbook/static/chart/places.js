// Places as [latitude, longitude]: as skippers type them, and on a chart that has no edge at 180°.

const EXAMPLE = "as 60 12.34 N 3 59.50 W";

/** The same place, in the turn of the globe that is nearest to `longitude`. */
export const near = ([north, east], longitude) => [
  north,
  east + 360 * Math.round((longitude - east) / 360),
];

/** From what a map event gives, with the longitude within ±180°. */
export const placeAt = ({ lat, lng }) => near([lat, lng], 0);

/** From a mark, or from a snapshot's values with a prefix such as `net_`. Null if not known. */
export function placeOf(values, prefix = "") {
  const place = [values?.[`${prefix}latitude_deg`], values?.[`${prefix}longitude_deg`]];
  return place.every(Number.isFinite) ? place : null;
}

/** Leaflet's bounds as the server takes a box: south, west, north, east. */
export function boxOf(bounds) {
  const corners = [bounds.getSouthWest(), bounds.getNorthEast()].map(placeAt);
  if (bounds.getEast() - bounds.getWest() >= 360) [corners[0][1], corners[1][1]] = [-180, 180];
  return corners.map(([north, east]) => [Math.min(Math.max(north, -90), 90), east]).join();
}

/** Throws an Error that says what is wrong, and never guesses a hemisphere. */
export function typedPlace(typed) {
  const text = typed
    .toUpperCase()
    .replace(/[−–]/g, "-")
    .replace(/\b(LAT|LONG?)[A-Z]*[.:]?/g, " ")
    .replace(/Ø/g, "E") // as on Nordic plotters; O is east in Dutch and west in French
    .replace(/V/g, "W")
    .replace(/(\d)\s*['′’]([.,]\d)/g, "$1$2")
    .replace(/[°º˚'′’‘´"″”:;/]/g, " ")
    .trim();
  const decimal = text.match(/^([+-]?\d+[.,]\d+)[\s,]+([+-]?\d+[.,]\d+)$/);
  const [north, east] = decimal ? decimal.slice(1).map(number) : lettered(text);
  if (Math.abs(north) > 90) throw new Error("A latitude is at most 90°.");
  if (Math.abs(east) > 180) throw new Error("A longitude is at most 180°.");
  return [north, east];
}

const number = (text) => Number(text.replace(",", "."));

function lettered(text) {
  const after = text.match(/^([^A-Z]+)([NSEW])([^A-Z]+)([NSEW])$/)?.slice(1);
  const before = text.match(/^([NSEW])([^A-Z]+)([NSEW])([^A-Z]+)$/)?.slice(1);
  const [a, sideA, b, sideB] = after ?? [1, 0, 3, 2].map((i) => before?.[i]);
  const halves = { [sideA]: a, [sideB]: b };
  const [north, east] = [halves.N ?? halves.S, halves.E ?? halves.W];
  if (!north || !east) throw new Error(`Give N or S, and E or W, ${EXAMPLE}.`);
  return [angle(north) * (halves.S ? -1 : 1), angle(east) * (halves.W ? -1 : 1)];
}

function angle(half) {
  const text = half.replace(/^[\s,]+|[\s,]+$/g, "");
  // Degrees run into minutes in NMEA and on some plotters: 6012.34.
  const parts = text.replace(/^(\d{2,3})(\d\d(?:[.,]\d+)?)$/, "$1 $2").split(/[\s-]+/);
  if (!/^(\d+ ){0,2}\d+([.,]\d+)?$/.test(parts.join(" "))) {
    throw new Error(`Write degrees and minutes, ${EXAMPLE}.`);
  }
  const [degrees, minutes = 0, seconds = 0] = parts.map(number);
  if (minutes >= 60 || seconds >= 60) throw new Error("Minutes and seconds are less than 60.");
  return degrees + minutes / 60 + seconds / 3600;
}

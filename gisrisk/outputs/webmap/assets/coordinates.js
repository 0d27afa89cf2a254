// Reads a pair of decimal degrees, as people type and paste them.

const { amongShapes } = scripts.shapes;

const NEAR = 50_000; // m from the study
const DEGREES = /^([-+]?\d{1,3}(?:[.,]\d+)?)\s*°?\s*(n|s|e|w|пн|пд|сх|зх)?$/;
const SIDES = { n: ["lat", 1], s: ["lat", -1], e: ["lng", 1], w: ["lng", -1], пн: ["lat", 1], пд: ["lat", -1], сх: ["lng", 1], зх: ["lng", -1] };

function degrees(text) {
  const [, number, side] = DEGREES.exec(text.trim().replace(/^([nsew])(.*)/, "$2$1")) ?? [];
  const [axis, sign] = SIDES[side] ?? [null, 1];
  const value = Number(number?.replace(",", "."));
  return number && { axis, value: side ? sign * Math.abs(value) : value };
}

function distanceFromStudy(place) {
  const [[south, west], [north, east]] = data.bounds;
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  return place.distanceTo([clamp(place.lat, south, north), clamp(place.lng, west, east)]);
}

// Every place that a text can mean, since a comma may part the two or mark decimals, and either may come first.
// Latitude is taken to be first, unless only the other order falls near the study.
function readings(typed) {
  const text = typed.toLowerCase().replace(/[−–]/g, "-").replace(/[()]|\.?\s*[шд]\.(?=\W|$)/g, "").trim();
  const found = [...text.matchAll(/\s*[,;]\s*|\s+/g)].flatMap(({ 0: mark, index }) => {
    const pair = [text.slice(0, index), text.slice(index + mark.length)].map(degrees);
    return (pair.every(Boolean) ? [false, true] : []).flatMap((swapped) => {
      const [lat, lng] = swapped ? [...pair].reverse() : pair;
      if (lat.axis === "lng" || lng.axis === "lat" || Math.abs(lat.value) > 90 || Math.abs(lng.value) > 180) return [];
      const place = amongShapes({ lat: lat.value, lng: lng.value });
      const distance = distanceFromStudy(place);
      return [{ place, swapped, distance, isFar: distance > NEAR }];
    });
  });
  found.sort((a, b) => a.isFar - b.isFar || a.swapped - b.swapped || a.distance - b.distance);
  return found.filter(({ place }, at) => !found.slice(0, at).some((other) => other.place.equals(place)));
}

return { readings };

// The outlines of the shapes of RFC 5491, as [latitude, longitude] pairs for a Mercator map.

const EQUATORIAL_METRES = 6_378_137;
const ECCENTRICITY_SQUARED = 0.00669438;
const STEP_DEGREES = 3;

/** A longer edge is bent along its great circle. */
const PIECE_RADIANS = 0.005;

const { abs, asin, atan2, ceil, cos, hypot, max, min, round, sin, sqrt, PI } = Math;
const radians = (angle) => (angle * PI) / 180;
const degrees = (angle) => (angle * 180) / PI;
const range = (steps) => Array.from({ length: steps + 1 }, (_, i) => i / steps);

/** The same meridian, in the copy of the world that is nearest to `near`. */
export const unwrap = (longitude, near) => longitude + 360 * round((near - longitude) / 360);

/** A ring that does not jump at the antimeridian, near the given longitude. A point has none. */
export function outline(shape, near) {
  let previous = near;
  const ring = trace(shape).map(([latitude, longitude]) => [latitude, (previous = unwrap(longitude, previous))]);
  if (ring.length && abs(previous - ring[0][1]) > 180) {
    // It goes round a pole, which is the map's upper or lower edge.
    const pole = 90 * Math.sign(ring.reduce((sum, [latitude]) => sum + latitude, 0));
    ring.push([pole, previous], [pole, ring[0][1]]);
  }
  return ring;
}

/** The outlines of a polygon's holes, in the same copy of the world as its own. */
export function holes(shape, near) {
  const longitudes = shape.holes?.length ? outline(shape, near).map(([, longitude]) => longitude) : [];
  const middle = (min(...longitudes) + max(...longitudes)) / 2;
  return (shape.holes ?? []).map((vertices) => outline({ type: 'Polygon', vertices }, middle));
}

/** Each boundary ends where it starts. */
function trace(shape) {
  switch (shape.type) {
    case 'Circle':
    case 'Sphere':
      return arc(shape.centre, shape.radius, 0, 360);
    case 'Ellipse':
    case 'Ellipsoid':
      return ellipse(shape);
    case 'ArcBand':
      return band(shape);
    case 'Polygon':
      return polygon(shape.vertices);
    case 'Prism':
      return polygon(shape.base.vertices);
    default:
      return [];
  }
}

const arc = (centre, radius, start, opening) =>
  range(max(1, ceil(opening / STEP_DEGREES))).map((t) => destination(centre, start + t * opening, radius));

function band({ centre, innerRadius, outerRadius, startAngle, openingAngle }) {
  const outer = arc(centre, outerRadius, startAngle, openingAngle);
  return [...outer, ...arc(centre, innerRadius, startAngle, openingAngle).reverse(), outer[0]];
}

function ellipse({ centre, semiMajor, semiMinor, orientation }) {
  return range(360 / STEP_DEGREES).map((t) => {
    const [along, across] = [semiMajor * cos(2 * PI * t), semiMinor * sin(2 * PI * t)];
    return destination(centre, orientation + degrees(atan2(across, along)), hypot(along, across));
  });
}

function polygon(vertices) {
  const normals = [...vertices, vertices[0]].map(({ latitude, longitude }) => {
    const [phi, lambda] = [radians(latitude), radians(longitude)];
    return [cos(phi) * cos(lambda), cos(phi) * sin(lambda), sin(phi)];
  });
  return normals.slice(1).flatMap((to, i) => {
    const between = (t) => normals[i].map((from, axis) => from + t * (to[axis] - from));
    const chord = hypot(...normals[i].map((from, axis) => to[axis] - from));
    return range(max(1, ceil(chord / PIECE_RADIANS)))
      .slice(i === 0 ? 0 : 1)
      .map(between)
      .map(([x, y, z]) => [degrees(atan2(z, hypot(x, y))), degrees(atan2(y, x))]);
  });
}

/** A step on a sphere, scaled by the two curvatures of WGS 84 where it starts. */
function destination({ latitude, longitude }, bearing, metres) {
  const phi = radians(latitude);
  const w = 1 - ECCENTRICITY_SQUARED * sin(phi) ** 2;
  const eastward = EQUATORIAL_METRES / sqrt(w);
  const northward = (eastward * (1 - ECCENTRICITY_SQUARED)) / w;
  const [north, east] = [cos(radians(bearing)) / northward, sin(radians(bearing)) / eastward];
  const [angle, course] = [min(metres * hypot(north, east), 0.99 * PI), atan2(east, north)];
  const sine = sin(phi) * cos(angle) + cos(phi) * sin(angle) * cos(course);
  const turn = atan2(sin(course) * sin(angle), cos(phi) * cos(angle) - sin(phi) * sin(angle) * cos(course));
  return [degrees(asin(max(-1, min(1, sine)))), longitude + degrees(turn)];
}

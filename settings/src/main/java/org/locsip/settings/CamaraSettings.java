package org.locsip.settings;

import static org.locsip.settings.Parsers.number;
import static org.locsip.settings.Parsers.optional;

import java.net.URI;
import java.util.Optional;
import java.util.stream.Stream;

/** CAMARA's APIs, and the authorization server whose tokens they accept. */
public final class CamaraSettings {
  public static final Setting<Optional<URI>> OAUTH_ISSUER =
      Setting.of("oauth.issuer", "", optional(CamaraSettings::issuer));
  public static final Setting<String> OAUTH_AUDIENCE =
      Setting.of("oauth.audience", "locsip", text -> text);
  public static final Setting<String> OAUTH_DEVICE_CLAIM =
      Setting.of("oauth.device.claim", "phone_number", text -> text);

  public static final Setting<Integer> MIN_RADIUS =
      Setting.of("camara.min.radius", "1", number(1, 1_000_000));
  public static final Setting<Coverage> COVERAGE =
      Setting.of("camara.coverage", "-90,-180,90,180", CamaraSettings::coverage);

  /** In degrees. If {@code west} is the greater, it spans the antimeridian. */
  public record Coverage(double south, double west, double north, double east) {
    public boolean contains(double latitude, double longitude) {
      boolean isBetween =
          west <= east
              ? west <= longitude && longitude <= east
              : west <= longitude || longitude <= east;
      return isBetween && south <= latitude && latitude <= north;
    }
  }

  private CamaraSettings() {}

  /** Whoever could change its keys on their way could make tokens. */
  private static URI issuer(String text) {
    URI url = Parsers.httpUrl(text);
    if (!url.getScheme().equalsIgnoreCase("https")
        && !url.getHost().matches("localhost|127\\.0\\.0\\.1|\\[::1]")) {
      throw new IllegalArgumentException("expected an https URL, or an http one on loopback");
    }
    return url;
  }

  private static Coverage coverage(String text) {
    if (text.matches("-?\\d+(\\.\\d+)?(, *-?\\d+(\\.\\d+)?){3}")) {
      double[] edges = Stream.of(text.split(",")).mapToDouble(Double::parseDouble).toArray();
      Coverage box = new Coverage(edges[0], edges[1], edges[2], edges[3]);
      if (-90 <= box.south
          && box.south < box.north
          && box.north <= 90
          && Math.max(Math.abs(box.west), Math.abs(box.east)) <= 180) {
        return box;
      }
    }
    throw new IllegalArgumentException("expected south,west,north,east, such as 46.3,9.5,49,17.2");
  }
}

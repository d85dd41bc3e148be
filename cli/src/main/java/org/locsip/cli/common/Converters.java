package org.locsip.cli.common;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.shape.Position;
import org.locsip.location.text.Quantities;
import org.locsip.policy.Wildcard;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the values of arguments, as people type them. */
public final class Converters {
  public static final String NUMBER = Quantities.NUMBER;

  private static final Pattern PLACE =
      Pattern.compile("(%1$s) *, *(%1$s)(?: *, *(%1$s))?".formatted(NUMBER));
  private static final Map<String, Double> SECONDS =
      Map.of("", 1.0, "ms", 1e-3, "s", 1.0, "m", 60.0, "min", 60.0, "h", 3600.0, "d", 86_400.0);
  private static final Map<String, Double> METRES_PER_SECOND =
      Map.of("m/s", 1.0, "km/h", 1 / 3.6, "mph", 0.44704, "kn", 1852 / 3600.0);

  private Converters() {}

  /** A URI, from which {@code sip:} or {@code tel:} may be left off. */
  public static final class User implements ITypeConverter<String> {
    @Override
    public String convert(String text) {
      String uri = new UserOrDomain().convert(text);
      if (Users.ALL_LOCAL.parse(uri).flatMap(Wildcard::domainOf).isPresent()) {
        throw bad(text, "one user, but a whole domain");
      }
      return uri;
    }
  }

  /** The same, or {@code *@example.com} for everybody in that domain. */
  public static final class UserOrDomain implements ITypeConverter<String> {
    @Override
    public String convert(String text) {
      String uri = Users.withScheme(text);
      Optional<UserId> user = Users.ALL_LOCAL.parse(uri);
      if (user.isEmpty() || Text.isDamaged(uri) || uri.matches("(?s).*[<>\"\\p{Cc}].*")) {
        throw bad(
            text,
            Users.invisibleCharacter(uri)
                .map(character -> "a user: it has the invisible character " + character)
                .orElse("a user such as sip:alice@example.com or tel:+15550100"));
      }
      // SIP wants other letters percent-encoded, as in the canonical form.
      return uri.matches("\\p{ASCII}*") ? uri : user.get().uri();
    }
  }

  public static final class Metres implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      return quantity(text, Quantities.METRES, "a distance such as 500, 500m or 1.5km");
    }
  }

  public static final class Speed implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      return quantity(text, METRES_PER_SECOND, "a speed such as 130km/h, 80mph or 36m/s");
    }
  }

  public static final class Time implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return Duration.ofMillis(
          Math.round(1e3 * quantity(text, SECONDS, "a time such as 30s, 5min or 1h")));
    }
  }

  public static final class Place implements ITypeConverter<Position> {
    @Override
    public Position convert(String text) {
      Matcher place = PLACE.matcher(text.strip());
      if (!place.matches()) {
        throw bad(text, "LAT,LON in decimal degrees, such as 48.2082,16.3738");
      }
      try {
        return new Position(
            Double.parseDouble(place.group(1)),
            Double.parseDouble(place.group(2)),
            place.group(3) == null ? Double.NaN : Double.parseDouble(place.group(3)));
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage() + ", and latitude comes first");
      }
    }
  }

  private static double quantity(String text, Map<String, Double> units, String expected) {
    return Quantities.parse(text, units).orElseThrow(() -> bad(text, expected));
  }

  public static TypeConversionException bad(String text, String expected) {
    return new TypeConversionException("'%.60s' is not %s".formatted(text, expected));
  }
}

package org.locsip.cli.sip;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.CommandContext;
import org.locsip.cli.common.Converters;
import org.locsip.client.LocationClient;
import org.locsip.client.LocationException;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import picocli.CommandLine.Option;

/** What {@code publish} and {@code replay} share. */
final class SourceOptions extends ServerOptions {

  @Option(
      names = "--uncertainty",
      paramLabel = "DISTANCE",
      order = 20,
      converter = Converters.Metres.class,
      description = "The radius of a fix. By default it is a point.")
  private @Nullable Double uncertainty;

  @Option(
      names = "--expires",
      paramLabel = "TIME",
      order = 21,
      description = "How long the last fix stays. By default 1h.")
  private Duration lifetime = Duration.ofHours(1);

  @Option(
      names = "--as",
      paramLabel = "SOURCE",
      order = 22,
      converter = Converters.User.class,
      description = "A listed positioning source. By default the Target itself publishes.")
  private @Nullable String source;

  Duration lifetime() {
    return lifetime;
  }

  boolean hasUncertainty() {
    return uncertainty != null;
  }

  Shape around(Position position) {
    if (uncertainty == null) {
      return new Shape.Point(position);
    }
    return position.hasAltitude()
        ? new Shape.Sphere(position, uncertainty)
        : new Shape.Circle(position, uncertainty);
  }

  LocationClient open(CommandContext context, String target)
      throws LocationException, InterruptedException {
    return client(context, source == null ? target : source).open();
  }
}

package org.locsip.cli.sip;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.CommandContext;
import org.locsip.cli.common.Converters;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.InputFile;
import org.locsip.cli.geo.FenceReader;
import org.locsip.client.Filter;
import org.locsip.fences.FenceLimits;
import org.locsip.fences.GeoJsonReader;
import picocli.CommandLine.Option;

/** The options of {@code watch} that make its filter. */
final class TriggerOptions {

  @Option(
      names = "--fence",
      paramLabel = "FENCE",
      order = 10,
      description =
          "On entering or leaving [NAME=]LAT,LON,RADIUS, or each area of a GeoJSON file. May be repeated.")
  private List<String> fences = List.of();

  @Option(
      names = "--fences",
      paramLabel = "NAME",
      order = 10,
      description =
          "On entering or leaving any fence of this stored collection; see locsip fences.")
  private @Nullable String collection;

  @Option(
      names = "--dwell",
      paramLabel = "TIME",
      order = 11,
      description = "Count a crossing only after this long across.")
  private Duration dwell = Duration.ZERO;

  @Option(
      names = "--late",
      order = 12,
      description = "Also report a visit that shows only in fixes that come late.")
  private boolean late;

  @Option(
      names = "--passing",
      order = 13,
      description = "Also report passing through a fence between two fixes.")
  private boolean passing;

  @Option(
      names = "--moved",
      paramLabel = "DISTANCE",
      order = 14,
      converter = Converters.Metres.class,
      description = "On moving this far along the ground, such as 300m.")
  private @Nullable Double moved;

  @Option(
      names = "--climbed",
      paramLabel = "DISTANCE",
      order = 15,
      converter = Converters.Metres.class,
      description = "On moving this far up or down.")
  private @Nullable Double climbed;

  @Option(
      names = "--faster-than",
      paramLabel = "SPEED",
      order = 16,
      converter = Converters.Speed.class,
      description = "On passing this speed, such as 130km/h.")
  private @Nullable Double speed;

  @Option(
      names = "--near",
      paramLabel = "USER,DISTANCE",
      order = 17,
      description = "On coming this near to another Target.")
  private List<String> near = List.of();

  @Option(
      names = "--far",
      paramLabel = "USER,DISTANCE",
      order = 18,
      description = "On getting this far from another Target.")
  private List<String> far = List.of();

  @Option(
      names = "--address-changes",
      paramLabel = "ELEMENT",
      order = 19,
      description = "On a new country, A3 (city) or other part.")
  private List<String> addressParts = List.of();

  @Option(
      names = "--filter",
      paramLabel = "FILE.xml",
      order = 20,
      description = "Send this RFC 6447 or LOCSIP filter instead.")
  private @Nullable Path document;

  Filter filter(CommandContext context, PrintWriter warnings) {
    if (fences.isEmpty() && collection == null && (late || passing || !dwell.isZero())) {
      throw new IllegalArgumentException(
          (late ? "--late" : passing ? "--passing" : "--dwell") + " needs a --fence or --fences");
    }
    FenceReader regions = new FenceReader(new GeoJsonReader(FenceLimits.OF_CLIENT));
    fences.forEach(fence -> regions.add(fence, context.folder()));
    regions.warnOfSkipped(warnings);
    Filter filter = Filter.empty();
    filter = fences.isEmpty() ? filter : filter.fences(regions.fences().byName(), dwell);
    filter = collection == null ? filter : filter.collection(collection, dwell);
    filter = late ? filter.late() : filter;
    filter = passing ? filter.passing() : filter;
    filter = moved == null ? filter : filter.moved(moved);
    filter = climbed == null ? filter : filter.movedVertically(climbed);
    filter = speed == null ? filter : filter.speedExceeds(speed);
    for (String range : near) {
      filter = withRange(filter, range, true);
    }
    for (String range : far) {
      filter = withRange(filter, range, false);
    }
    for (String element : addressParts) {
      filter = filter.addressChanges(element);
    }
    if (document != null && !filter.equals(Filter.empty())) {
      throw new IllegalArgumentException("--filter takes no other trigger beside it");
    }
    return document == null ? filter : read(context.folder().resolve(document));
  }

  private static Filter withRange(Filter filter, String range, boolean within) {
    int comma = range.lastIndexOf(',');
    if (comma < 0) {
      throw Converters.bad(range, "USER,DISTANCE, such as carol@example.com,1km");
    }
    String other = new Converters.User().convert(range.substring(0, comma));
    double metres = new Converters.Metres().convert(range.substring(comma + 1));
    return within ? filter.inRange(other, metres) : filter.outOfRange(other, metres);
  }

  private static Filter read(Path file) {
    try {
      return Filter.ofDocument(InputFile.read(file, "a filter", 16));
    } catch (IllegalArgumentException e) {
      throw new Failure(file + " cannot be read as a filter: " + e.getMessage(), e);
    }
  }
}

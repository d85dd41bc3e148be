package org.locsip.cli.sip;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.Converters;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.HumanText;
import org.locsip.cli.common.InputFile;
import org.locsip.cli.common.Output;
import org.locsip.cli.common.Subcommand;
import org.locsip.client.LocationClient;
import org.locsip.client.LocationException;
import org.locsip.location.CivicAddress;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.geojson.Feature;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.location.shape.Position;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** One PUBLISH, which outlives the command. */
@Command(
    name = "publish",
    customSynopsis = "locsip publish TARGET (--at=LAT,LON | --file PIDF.xml) [OPTIONS]",
    description = "Publish where a Target is. The fix stays after the command ends.",
    footer = {
      "",
      "Examples:",
      "  locsip publish alice@example.com --at=48.2082,16.3738",
      "  locsip publish alice@example.com --at=-33.857,151.215 --uncertainty 25m \\",
      "      --address country=AU --address A3=Sydney",
      "  locsip publish alice@example.com --file pidf.xml --expires 10min"
    })
public final class PublishCommand extends Subcommand implements Callable<Integer> {
  private static final Duration OLD = Duration.ofMinutes(1);

  @Parameters(
      paramLabel = "TARGET",
      converter = Converters.User.class,
      description = "Whose location it is.")
  private String target = "";

  @Option(
      names = "--at",
      paramLabel = "LAT,LON",
      order = 1,
      converter = Converters.Place.class,
      description = "In degrees, latitude first. A third number is the height in metres.")
  private @Nullable Position position;

  @Option(
      names = "--address",
      paramLabel = "ELEMENT=VALUE",
      order = 2,
      description =
          "A part of the address: country, A1 (region), A3 (city), RD, HNO, PC or another of RFC 5139.")
  private Map<String, String> address = Map.of();

  @Option(
      names = "--file",
      paramLabel = "PIDF.xml",
      order = 3,
      description = "Send this PIDF-LO document instead.")
  private @Nullable Path file;

  @Mixin private SourceOptions options = new SourceOptions();
  @Mixin private Output output = new Output();

  @Override
  public Integer call() throws InterruptedException {
    if ((file == null) == (position == null && address.isEmpty())) {
      throw new IllegalArgumentException("give either --at=LAT,LON or --file PIDF.xml");
    } else if (position == null && options.hasUncertainty()) {
      throw new IllegalArgumentException("--uncertainty needs --at");
    }
    Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    byte[] pidf =
        file == null
            ? PidfWriter.write(target, described(now), LocationType.GEODETIC, now)
            : InputFile.read(context().folder().resolve(file), "a PIDF-LO file", 16);
    Optional<Fix> fix = read(pidf, now);
    try (LocationClient client = options.open(context(), target)) {
      print(fix, client.publication(target, options.lifetime()).publish(pidf), now);
      return 0;
    } catch (LocationException e) {
      throw options.cannot("publish for " + target, e);
    }
  }

  private Fix described(Instant now) {
    for (String element : address.keySet()) {
      if (!CivicAddress.ELEMENT_NAMES.contains(element)) {
        throw new IllegalArgumentException("--address has no element " + element);
      }
    }
    return new Fix(
        now,
        position == null ? null : options.around(position),
        null,
        address.isEmpty() ? null : CivicAddress.of(address),
        null,
        UsageRules.NONE,
        Provenance.NONE);
  }

  /** As the server will, so that a fault is found here, where the file's name is known. */
  private Optional<Fix> read(byte[] pidf, Instant now) {
    try {
      return new PidfReader(new SafeXml(SafeXml.DEFAULT_MAX_DEPTH), Integer.MAX_VALUE)
          .read(pidf, now);
    } catch (InvalidDocumentException e) {
      throw new Failure(
          (file == null ? "" : file + " cannot be read as PIDF-LO: ") + e.getMessage(), e);
    }
  }

  private void print(Optional<Fix> fix, Duration granted, Instant now) {
    output.json(
        () -> Feature.of(target, fix.orElse(null)).put("expires", now.plus(granted).toString()));
    if (fix.isEmpty()) {
      output.text("Published a document without a location for " + target + ".");
      return;
    }
    output.text(
        "Published: %s is %s, for %s."
            .formatted(target, HumanText.fix(fix.get()), HumanText.time(granted)));
    if (fix.get().timestamp().isBefore(now.minus(OLD))) {
      output.text(
          "It is dated " + fix.get().timestamp() + ", so any newer fix that the server has stays.");
    }
  }
}

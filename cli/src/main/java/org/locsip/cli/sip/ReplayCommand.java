package org.locsip.cli.sip;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.locsip.cli.common.Converters;
import org.locsip.cli.common.HumanText;
import org.locsip.cli.common.Output;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.geo.GpxReader;
import org.locsip.cli.geo.Track;
import org.locsip.client.LocationClient;
import org.locsip.client.LocationException;
import org.locsip.client.Publication;
import org.locsip.location.Fix;
import org.locsip.location.geojson.Feature;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Publishes a recorded track as if it were happening now. */
@Command(
    name = "replay",
    description = {
      "Publish a GPX track, at its own pace or at once.",
      "Each fix is dated when it is sent, and the last one stays."
    },
    footer = {
      "",
      "Examples:",
      "  locsip replay alice@example.com ride.gpx",
      "  locsip replay alice@example.com ride.gpx --speed 20 --uncertainty 15m",
      "  locsip replay alice@example.com ride.gpx --no-wait"
    })
public final class ReplayCommand extends Subcommand implements Callable<Integer> {
  private static final Duration BETWEEN_REPORTS = Duration.ofSeconds(5);
  private static final Duration LONG_PAUSE = Duration.ofSeconds(30);

  @Parameters(
      index = "0",
      paramLabel = "TARGET",
      converter = Converters.User.class,
      description = "Who moves.")
  private String target = "";

  @Parameters(
      index = "1",
      paramLabel = "FILE.gpx",
      description = "Its tracks, or else its routes or waypoints.")
  private Path file = Path.of("");

  @Option(
      names = "--no-wait",
      order = 1,
      description = "Send each fix as soon as the last is taken.")
  private boolean noWait;

  @Option(
      names = "--speed",
      paramLabel = "FACTOR",
      order = 2,
      description = "Play this many times as fast.")
  private double speed = 1;

  @Mixin private SourceOptions options = new SourceOptions();
  @Mixin private Output output = new Output();

  private int published;
  private long lastReport;

  @Override
  public Integer call() throws InterruptedException {
    if (!(speed >= 0.001 && Double.isFinite(speed))) {
      throw new IllegalArgumentException("--speed must be at least 0.001");
    }
    Track track = GpxReader.read(context().folder().resolve(file));
    try (LocationClient client = options.open(context(), target)) {
      play(track, client.publication(target, options.lifetime()));
      return 0;
    } catch (LocationException e) {
      throw options.cannot(
          "publish fix %d of %d for %s".formatted(published + 1, track.size(), target), e);
    }
  }

  private void play(Track track, Publication publication)
      throws LocationException, InterruptedException {
    long start = System.nanoTime();
    Duration due = Duration.ZERO;
    while (published < track.size()) {
      due = due.plus(pauseBefore(track, published));
      TimeUnit.MILLISECONDS.sleep(due.minusNanos(System.nanoTime() - start).toMillis());
      Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
      Fix fix = track.fix(published, options.around(track.points().get(published)), now);
      Duration granted = publication.publish(fix);
      if (++published == 1) {
        printHeading(track);
      }
      report(track, fix);
      if (published == track.size()) {
        output.text(
            "Published %s. The last stays for %s."
                .formatted(HumanText.count(published, "fix", "fixes"), HumanText.time(granted)));
      }
    }
  }

  private Duration pauseBefore(Track track, int index) {
    return noWait || index == track.size()
        ? Duration.ZERO
        : Duration.ofMillis(Math.round(track.pauseBefore(index).toMillis() / speed));
  }

  private void printHeading(Track track) {
    Duration total = Duration.ZERO;
    for (int i = 0; i < track.size(); i++) {
      total = total.plus(pauseBefore(track, i));
    }
    output.text(
        "Replaying %s over %s as %s%s."
            .formatted(
                HumanText.count(track.size(), "fix", "fixes"),
                HumanText.distance(track.length()),
                target,
                total.isZero() ? "" : ", which takes " + HumanText.time(total)));
    int untimed = track.size() - track.times().size();
    if (!noWait && untimed > 0) {
      output.text(
          "%s no readable time, and counts as a second after the one before."
              .formatted(untimed == track.size() ? "Each fix has" : "Each of " + untimed + " has"));
    }
  }

  /** In words at each tenth, every few seconds, and before a long pause. */
  private void report(Track track, Fix fix) {
    output.json(() -> Feature.of(target, fix).put("fix", published).put("fixes", track.size()));
    Duration next = pauseBefore(track, published);
    boolean pausing = next.compareTo(LONG_PAUSE) > 0;
    boolean tenth = published * 10L / track.size() > (published - 1) * 10L / track.size();
    if (published == 1
        || tenth
        || pausing
        || System.nanoTime() - lastReport > BETWEEN_REPORTS.toNanos()) {
      lastReport = System.nanoTime();
      output.text(
          "  %3d%%  fix %d %s%s"
              .formatted(
                  published * 100L / track.size(),
                  published,
                  HumanText.fix(fix),
                  pausing ? "; the next is in " + HumanText.time(next) : ""));
    }
  }
}

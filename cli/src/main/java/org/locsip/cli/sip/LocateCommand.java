package org.locsip.cli.sip;

import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.locsip.cli.common.Converters;
import org.locsip.cli.common.HumanText;
import org.locsip.cli.common.Output;
import org.locsip.cli.common.Subcommand;
import org.locsip.client.LocationClient;
import org.locsip.client.LocationException;
import org.locsip.client.Query;
import org.locsip.location.Fix;
import org.locsip.location.geojson.Feature;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** One fetch. */
@Command(
    name = "locate",
    customSynopsis = "locsip locate TARGET --as WATCHER [OPTIONS]",
    description = {
      "Ask once where a Target is.",
      "With --json the answer is a GeoJSON Feature, whose geometry is the centre."
    },
    footer = {
      "",
      "Examples:",
      "  locsip locate alice@example.com --as bob@example.com",
      "  locsip locate tel:+15550100 --as bob@example.com --json",
      "  locsip locate alice@example.com --as bob@example.com \\",
      "      --max-uncertainty 50m --max-age 2min --assured"
    })
public final class LocateCommand extends Subcommand implements Callable<Integer> {

  @Parameters(
      paramLabel = "TARGET",
      converter = Converters.User.class,
      description = "Whom to locate.")
  private String target = "";

  @Mixin private WatcherOptions options = new WatcherOptions();
  @Mixin private Output output = new Output();

  @Override
  public Integer call() throws InterruptedException {
    Query query = options.applyTo(Query.of(target));
    try (LocationClient client = options.client(context()).open()) {
      Optional<Fix> found = client.locate(query);
      output.json(() -> Feature.of(target, found.orElse(null)));
      output.text(
          target
              + found
                  .map(
                      fix ->
                          " is "
                              + HumanText.fix(fix)
                              + ", as of "
                              + HumanText.ago(fix.timestamp(), Instant.now()))
                  .orElse(" " + HumanText.unseen(options.isAssured())));
      return 0;
    } catch (LocationException e) {
      throw options.cannot("locate " + target, e);
    }
  }
}

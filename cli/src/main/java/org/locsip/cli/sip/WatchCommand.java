package org.locsip.cli.sip;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.Converters;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Output;
import org.locsip.cli.common.Subcommand;
import org.locsip.client.LocationClient;
import org.locsip.client.LocationEvent;
import org.locsip.client.LocationException;
import org.locsip.client.Query;
import org.locsip.client.Rate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Subscribes, and prints each event. */
@Command(
    name = "watch",
    customSynopsis = "locsip watch TARGET... --as WATCHER [OPTIONS]",
    description = {
      "Follow one or more Targets, until Ctrl-C.",
      "Without a fence or another trigger, every change is printed. With several, any one is enough."
    },
    footer = {
      "",
      "Examples:",
      "  locsip watch alice@example.com --as bob@example.com \\",
      "      --fence depot=48.2082,16.3738,500m",
      "  locsip watch van1@example.com van2@example.com --as bob@example.com \\",
      "      --fence zones.geojson --moved 2km --json --state vans.state",
      "  locsip watch van1@example.com --as bob@example.com --fences sites --dwell 2min",
      "  locsip watch alice@example.com --as bob@example.com --min-interval 10s"
    })
public final class WatchCommand extends Subcommand implements Callable<Integer> {
  private static final DateTimeFormatter CLOCK =
      DateTimeFormatter.ofPattern("HH:mm:ss", Locale.ROOT);

  @Parameters(
      arity = "1..*",
      paramLabel = "TARGET",
      converter = Converters.User.class,
      description = "Whom to watch.")
  private List<String> targets = List.of();

  @Option(names = "--list", order = 2, description = "TARGET is the service URI of a stored list.")
  private boolean stored;

  @Option(
      names = "--min-interval",
      paramLabel = "TIME",
      order = 30,
      description = "Hear no more often than this.")
  private @Nullable Duration minInterval;

  @Option(
      names = "--max-interval",
      paramLabel = "TIME",
      order = 31,
      description = "Hear at least this often.")
  private @Nullable Duration maxInterval;

  @Option(
      names = "--expires",
      paramLabel = "TIME",
      order = 32,
      description =
          "Refresh after half of this, which prints the present location whatever the triggers."
              + " By default 2min, or longer with --moved, --climbed, --filter or --min-interval.")
  private @Nullable Duration expires;

  @Option(
      names = "--state",
      paramLabel = "FILE",
      order = 33,
      description =
          "Keep the subscription in this file. It then outlives the command for a day, and the next run prints what was missed.")
  private @Nullable Path state;

  @Mixin private TriggerOptions triggers = new TriggerOptions();
  @Mixin private WatcherOptions options = new WatcherOptions();
  @Mixin private Output output = new Output();

  private boolean headingPrinted;

  @Override
  public Integer call() throws InterruptedException, ExecutionException {
    Query query = options.applyTo(subject().filter(triggers.filter(context(), err())).rate(rate()));
    CompletableFuture<String> ending = new CompletableFuture<>();
    Duration expiry = expires == null ? query.expiry(ServerOptions.EXPIRES) : expires;
    try (LocationClient client = options.client(context()).expires(expiry).open()) {
      // So that Ctrl-C unsubscribes, or brings the state file up to date.
      Runtime.getRuntime().addShutdownHook(new Thread(client::close));
      Consumer<LocationEvent> listener = event -> print(event, client, ending);
      if (state == null) {
        client.watch(query, listener);
      } else {
        client.watch(query, context().folder().resolve(state), listener);
      }
      String reason = ending.get();
      if (!reason.isEmpty()) {
        throw new Failure("the server has ended the subscription: " + EventText.reason(reason));
      }
      return 0;
    } catch (LocationException e) {
      throw options.cannot("watch " + describeTargets(), e);
    }
  }

  private Query subject() {
    if (targets.size() == 1) {
      return stored ? Query.ofList(targets.get(0)) : Query.of(targets.get(0));
    } else if (stored) {
      throw new IllegalArgumentException("--list takes one TARGET");
    }
    return Query.ofAll(targets);
  }

  private Rate rate() {
    Rate rate = minInterval == null ? Rate.any() : Rate.any().atMostEvery(minInterval);
    return maxInterval == null ? rate : rate.atLeastEvery(maxInterval);
  }

  private String describeTargets() {
    return targets.size() == 1 ? targets.get(0) : targets.size() + " Targets";
  }

  /** The ending is the server's reason, or empty if nobody reads the output any more. */
  private void print(LocationEvent event, LocationClient client, CompletableFuture<String> ending) {
    if (!headingPrinted) {
      headingPrinted = true;
      output.text(
          "Watching %s as %s. Ctrl-C stops.".formatted(describeTargets(), options.watcher()));
    }
    output.json(() -> EventJson.of(event, Instant.now()));
    String time = CLOCK.format(LocalTime.now(ZoneId.systemDefault()));
    EventText.of(event, options.isAssured(), Instant.now())
        .ifPresent(words -> output.text(time + "  " + words));
    if (event instanceof LocationEvent.Ended ended) {
      ending.complete(ended.reason());
    } else if (output.isClosed()) {
      // From within the listener, so that with a state file this event comes again.
      client.close();
      ending.complete("");
    }
  }
}

package org.locsip.cli.sip;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.CommandContext;
import org.locsip.cli.common.Converters;
import org.locsip.cli.common.Failure;
import org.locsip.client.LocationClient;
import org.locsip.client.Qos;
import org.locsip.client.Query;
import org.locsip.encryption.PrivateKeyFile;
import org.locsip.location.LocationType;
import picocli.CommandLine.Option;

/** What {@code locate} and {@code watch} share: who asks, and how good a location must be. */
final class WatcherOptions extends ServerOptions {

  @Option(
      names = "--as",
      required = true,
      paramLabel = "WATCHER",
      order = 1,
      converter = Converters.User.class,
      description = "Who asks. The Target's rules must admit them.")
  private String watcher = "";

  @Option(
      names = "--max-uncertainty",
      paramLabel = "DISTANCE",
      order = 50,
      converter = Converters.Metres.class,
      description = "Ask for a fix at least this precise.")
  private @Nullable Double maxUncertainty;

  @Option(
      names = "--max-age",
      paramLabel = "TIME",
      order = 51,
      description = "Ask for a fix at most this old; 0 for a new one.")
  private @Nullable Duration maxAge;

  @Option(
      names = "--max-wait",
      paramLabel = "TIME",
      order = 52,
      description = "Let the server wait this long for such a fix.")
  private @Nullable Duration maxWait;

  @Option(
      names = "--only",
      paramLabel = "geodetic|civic",
      order = 53,
      description = "Ask for coordinates alone, or the address alone.")
  private @Nullable LocationType only;

  @Option(
      names = "--require-civic",
      paramLabel = "ELEMENT",
      split = ",",
      order = 54,
      description = "Ask for an address with these, such as country,A3.")
  private List<String> civic = List.of();

  @Option(
      names = "--assured",
      order = 55,
      description = "Take no fix that falls short of the above.")
  private boolean assured;

  @Option(names = "--emergency", order = 60, description = "Mark the request as an emergency.")
  private boolean emergency;

  @Option(
      names = "--key",
      paramLabel = "FILE.pem",
      order = 61,
      description = "Decrypt locations with this private key.")
  private @Nullable Path key;

  String watcher() {
    return watcher;
  }

  boolean isAssured() {
    return assured;
  }

  Query applyTo(Query plain) {
    Qos none = assured ? Qos.assured() : Qos.bestEffort();
    Qos qos = maxUncertainty == null ? none : none.maxUncertainty(maxUncertainty);
    qos = maxAge == null ? qos : qos.maxAge(maxAge);
    qos = maxWait == null ? qos : qos.maxResponseTime(maxWait);
    qos = only == null ? qos : qos.only(only);
    qos = civic.isEmpty() ? qos : qos.requireCivic(civic.toArray(String[]::new));
    Query query = qos.equals(none) ? plain : plain.qos(qos);
    return emergency ? query.emergency() : query;
  }

  LocationClient.Builder client(CommandContext context) throws InterruptedException {
    LocationClient.Builder client = client(context, watcher);
    if (key != null) {
      Path file = context.folder().resolve(key);
      try {
        client.decryptWith(PrivateKeyFile.read(file));
      } catch (FileSystemException e) {
        throw Failure.reading(file, e);
      } catch (IOException e) {
        throw new Failure(String.valueOf(e.getMessage()), e);
      }
    }
    return client;
  }
}

package org.locsip.client.command;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.locsip.settings.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Copies the data folder's state, whether or not its server is running. */
@Command(
    name = "backup",
    description =
        "Save subscriptions, fixes, rules, accounts and keys, also while the server runs.",
    footer = {"", "Examples:", "  locsip backup /backups/locsip-monday.zip"})
final class BackupCommand implements Callable<Integer> {
  private final Surroundings surroundings;

  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  @SuppressWarnings("NullAway.Init")
  @Parameters(
      paramLabel = "FILE.zip",
      description =
          "Where to write it, in place of any file of that name. It holds locations and secrets.")
  private Path file;

  BackupCommand(Surroundings surroundings) {
    this.surroundings = surroundings;
  }

  @Override
  public Integer call() throws InterruptedException {
    SettingSources sources = new SettingSources(surroundings);
    Settings settings = SettingSources.only(sources.values(Settings.all()));
    Path data = surroundings.folder().resolve(settings.get(Settings.DATA));
    Path target = surroundings.folder().resolve(file);
    if (!Backup.isDataFolder(data)) {
      throw new Failure(data + " holds no server's data: set LOCSIP_DATA");
    }
    if (!Files.isDirectory(target.toAbsolutePath().resolveSibling("."))) {
      throw new Failure(
          "cannot write " + target + ": no such file or folder as " + target.getParent());
    }
    boolean inH2 = settings.get(Settings.XDMS_JDBC_URL).isEmpty();
    Path database = data.resolve(Backup.DATABASE).resolve("copy.zip");
    try (DataLock lock = new DataLock(data)) {
      boolean copies = inH2 && lock.isServers();
      if (copies) {
        copyDatabase(settings);
      }
      try {
        Backup.write(data, copies ? database : null, target);
      } finally {
        Files.deleteIfExists(database);
      }
    } catch (IOException e) {
      throw Failure.of("cannot back " + data + " up to " + target, e);
    }
    record(data, target);
    spec.commandLine()
        .getOut()
        .println(
            "Saved "
                + data
                + " in "
                + target
                + (inH2 ? "" : ", but for the rules and lists in PostgreSQL"));
    spec.commandLine().getOut().flush();
    return 0;
  }

  /** The backup is good without this, which matters when the data folder's disk is full. */
  private void record(Path data, Path backup) {
    try {
      new BackupHistory(data).add(BackupHistory.idOf(backup));
    } catch (IOException e) {
      Failure failure = Failure.of("restoring this backup will need --keep-from " + data, e);
      spec.commandLine().getErr().println("locsip: " + failure.getMessage());
    }
  }

  /** Only the server can copy the file that it has open. */
  private static void copyDatabase(Settings settings) throws InterruptedException {
    URI url = settings.localUrl("/xcap-root/database-copy");
    HttpRequest request =
        HttpRequest.newBuilder(url)
            .timeout(Duration.ofMinutes(10))
            .POST(HttpRequest.BodyPublishers.noBody())
            .build();
    String fault;
    try {
      HttpResponse<String> answer =
          HttpClient.newBuilder()
              .version(HttpClient.Version.HTTP_1_1)
              .build()
              .send(request, HttpResponse.BodyHandlers.ofString());
      if (answer.statusCode() == 204) {
        return;
      }
      fault = answer.statusCode() + " " + answer.body().lines().findFirst().orElse("");
    } catch (IOException e) {
      fault = "no answer; is LOCSIP_HTTP_PORT the server's, and is the server ready?";
    }
    throw new Failure("the running server did not copy its rules at " + url + ": " + fault);
  }
}

package org.locsip.cli.config;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.Applications;
import org.locsip.accounts.TrackerTokens;
import org.locsip.admin.AdminContext;
import org.locsip.admin.AdminJson;
import org.locsip.admin.AdminRefusal;
import org.locsip.admin.AdminRequest;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Subcommand;
import org.locsip.fences.FenceLimits;
import org.locsip.fences.FenceStore;
import org.locsip.settings.Settings;
import org.locsip.sql.Postgresql;

/** A command that runs {@link AdminRequest}s: itself, or in the server on another machine. */
public abstract class AdminCommand extends Subcommand {
  private static final int MAX_SENT_BYTES = 10 << 20;

  private final String subject;

  /** {@code subject} is what the requests use, such as {@code accounts}. */
  protected AdminCommand(String subject) {
    this.subject = subject;
  }

  protected ServerConnection connect() {
    return ServerConnection.open(context());
  }

  /** Prints the request's lines. If there are none, it says so on standard error. */
  protected void print(AdminRequest request) throws InterruptedException {
    try (ServerConnection server = connect()) {
      List<String> lines = run(server, request);
      lines.forEach(out()::println);
      if (lines.isEmpty()) {
        err().println("There are no " + subject + " in " + place(server));
      }
    }
  }

  protected List<String> run(ServerConnection server, AdminRequest request)
      throws InterruptedException {
    try {
      return server.login().isRemote() ? send(server, request) : request.run(local(server));
    } catch (AdminRefusal e) {
      throw new Failure(String.valueOf(e.getMessage()), e);
    } catch (IOException e) {
      throw Failure.of("cannot use the " + subject + " in " + place(server), e);
    }
  }

  private static List<String> send(ServerConnection server, AdminRequest request)
      throws IOException, InterruptedException {
    byte[] body = AdminJson.write(request);
    if (body.length > MAX_SENT_BYTES) {
      throw new Failure("that is over 10 MiB when gzipped: run the command on the server");
    }
    return List.of(server.call("POST", "admin/" + AdminJson.name(request), body, String[].class));
  }

  private AdminContext local(ServerConnection server) throws InterruptedException {
    SettingSources sources = new SettingSources(context());
    Path data = sources.dataFolder();
    // A folder that cannot be entered would look as if it were empty.
    if (!Files.notExists(data) && !(Files.isDirectory(data) && Files.isExecutable(data))) {
      throw new Failure("cannot enter the data folder " + data);
    }
    Settings settings = server.settings();
    Postgresql database = sources.database();
    return new AdminContext(
        data,
        place(server),
        settings.users(),
        new Accounts(data, database),
        new TrackerTokens(data, database),
        new Applications(data, database),
        new FenceStore(data, database, FenceLimits.of(settings)),
        line -> audit(data, line));
  }

  private String place(ServerConnection server) {
    if (server.login().isRemote()) {
      return server.login().base().toString();
    }
    SettingSources sources = new SettingSources(context());
    return sources.database() == null ? sources.dataFolder().toString() : "PostgreSQL";
  }
}

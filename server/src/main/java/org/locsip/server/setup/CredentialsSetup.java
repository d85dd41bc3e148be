package org.locsip.server.setup;

import io.micrometer.core.instrument.Gauge;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.Applications;
import org.locsip.accounts.CachedTable;
import org.locsip.accounts.TrackerTokens;
import org.locsip.settings.Settings;
import org.locsip.settings.StoreSettings;
import org.locsip.sql.Postgresql;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Accounts, trackers' tokens and applications, each with a thread that keeps its cache current. */
public record CredentialsSetup(Accounts accounts, TrackerTokens tokens, Applications applications) {
  private static final Logger LOG = LoggerFactory.getLogger(CredentialsSetup.class);

  public static CredentialsSetup open(ServerContext server) throws IOException {
    Settings settings = server.settings();
    Path data = settings.get(Settings.DATA);
    Postgresql database = Postgresql.of(settings).orElse(null);
    if (database == null && settings.get(StoreSettings.CLUSTER_PEERS).size() > 1) {
      LOG.warn(
          "Accounts, applications and tracker tokens are each node's own, so change them on every node."
              + " To share them, set {}",
          Settings.XDMS_JDBC_URL.variable());
    }
    Accounts accounts = new Accounts(data, database);
    TrackerTokens tokens = new TrackerTokens(data, database);
    serve("accounts", accounts.table(), server);
    serve("trackers", tokens.table(), server);
    Applications applications = new Applications(data, database);
    serve("applications", applications.table(), server);
    return new CredentialsSetup(accounts, tokens, applications);
  }

  private static void serve(String name, CachedTable<?> table, ServerContext server)
      throws IOException {
    server.keep(table).startServing(System::nanoTime);
    AtomicBoolean failing = new AtomicBoolean();
    server
        .keep(new PeriodicTasks("locsip-" + name))
        .every(CachedTable.REFRESH_INTERVAL, () -> refresh(name, table, failing));
    Gauge.builder("locsip.credentials.current", () -> table.isCurrent() ? 1 : 0)
        .description("0 while the table cannot be read, and so admits nobody")
        .tag("table", name)
        .register(server.meters());
  }

  private static void refresh(String name, CachedTable<?> table, AtomicBoolean failing) {
    try {
      table.refresh();
      if (failing.getAndSet(false)) {
        LOG.info("The {} can be read again", name);
      }
    } catch (IOException e) {
      if (!failing.getAndSet(true)) {
        LOG.error("The {} cannot be read, and soon admit nobody: {}", name, e.getMessage());
      }
    }
  }
}

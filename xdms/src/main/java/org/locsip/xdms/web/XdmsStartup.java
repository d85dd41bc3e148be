package org.locsip.xdms.web;

import jakarta.enterprise.event.Event;
import jakarta.enterprise.inject.spi.CDI;
import jakarta.servlet.ServletContextEvent;
import jakarta.servlet.ServletContextListener;
import jakarta.servlet.annotation.WebListener;
import java.io.IOException;
import java.time.Clock;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.eclipse.microprofile.config.ConfigProvider;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.AuditLine;
import org.locsip.accounts.DigestAuthenticator;
import org.locsip.accounts.Erasures;
import org.locsip.settings.BadSettingException;
import org.locsip.settings.Settings;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xcap.DocumentSearch;
import org.locsip.xcap.DocumentsChanged;
import org.locsip.xcap.InProcessReads;
import org.locsip.xcap.WriteProposed;
import org.locsip.xdms.BulkServer;
import org.locsip.xdms.PendingChanges;
import org.locsip.xdms.XcapAudit;
import org.locsip.xdms.XcapServer;
import org.locsip.xdms.store.Database;
import org.locsip.xdms.store.DocumentStore;
import org.locsip.xdms.store.StorageException;
import org.slf4j.LoggerFactory;

/** Puts the XDMS together when it is deployed. Without its database, the deployment fails. */
@WebListener
public class XdmsStartup implements ServletContextListener {
  private @Nullable Database database;
  private @Nullable Erasures erasures;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, "xdms-pending-changes"));

  /** A fault for the operator to correct, so it carries one line and no stack trace. */
  private static final class CannotStart extends RuntimeException {
    private static final long serialVersionUID = 1L;

    CannotStart(@Nullable String line) {
      super(line, null, false, false);
    }
  }

  @Override
  public void contextInitialized(ServletContextEvent start) {
    Settings settings;
    DigestAuthenticator authenticator;
    try {
      settings = new Settings(ConfigProvider.getConfig());
      authenticator =
          DigestAuthenticator.of(
              CDI.current().select(Accounts.class).get(),
              settings.get(Settings.DATA),
              Clock.systemUTC());
      database = Database.open(settings);
      erasures = new Erasures(settings.get(Settings.DATA));
      eraseAgain(erasures, new DocumentStore(database, Clock.systemUTC()));
    } catch (BadSettingException | StorageException | IOException e) {
      throw new CannotStart(e.getMessage());
    }
    Event<Object> events = CDI.current().getBeanManager().getEvent();
    Event<DocumentChanged> changes = events.select(DocumentChanged.class);
    DocumentStore store = new DocumentStore(database, Clock.systemUTC());
    events.select(DocumentSearch.class).fire(new DocumentSearch(store::ownersNaming));
    long interval = PendingChanges.INTERVAL.toMillis();
    var unused =
        timer.scheduleWithFixedDelay(
            new PendingChanges(store, changes::fire), interval, interval, TimeUnit.MILLISECONDS);
    XcapServer server =
        new XcapServer(settings, store, events.select(WriteProposed.class)::fire, changes::fire);
    InProcessReads.offer(server::readForServer);
    AssertedIdentity asserted = new AssertedIdentity(settings);
    XcapAudit audit =
        new XcapAudit(LoggerFactory.getLogger(AuditLine.LOGGER)::info, settings.users());
    DigestLogin digest =
        new DigestLogin(
            authenticator, settings.users(), audit, settings.get(Settings.XCAP_PUBLIC_ROOT));
    start
        .getServletContext()
        .addServlet("xcap", new XcapServlet(asserted, digest, server))
        .addMapping("/*");
    start
        .getServletContext()
        .addServlet("copy", new DatabaseCopyServlet(database, digest))
        .addMapping("/database-copy");
    BulkServer bulk =
        new BulkServer(
            settings,
            store,
            events.select(WriteProposed.class)::fire,
            events.select(DocumentsChanged.class)::fire);
    start
        .getServletContext()
        .addServlet("bulk", new BulkServlet(bulk, digest))
        .addMapping("/bulk/*");
  }

  /** A crash may have left an erased person's documents, or a restore have brought them back. */
  private static void eraseAgain(Erasures erasures, DocumentStore store) throws IOException {
    Erasures.Times erased = erasures.all();
    if (!erased.isEmpty() && store.erase(erased.latest(), erased)) {
      erasures.requireCompaction();
    }
  }

  @Override
  public void contextDestroyed(ServletContextEvent stop) {
    InProcessReads.offer(null);
    timer.shutdown();
    if (database != null) {
      database.close();
    }
    try {
      if (database != null && erasures != null && erasures.isCompactionRequired()) {
        database.compact();
        erasures.compacted();
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(XdmsStartup.class)
          .error("H2's file keeps erased documents until a later stop: {}", e.getMessage());
    }
  }
}

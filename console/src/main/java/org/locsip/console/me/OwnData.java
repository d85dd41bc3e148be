package org.locsip.console.me;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.locsip.accounts.AuditLine;
import org.locsip.console.api.ApiException;
import org.locsip.console.subscriber.AuditHistory;
import org.locsip.console.subscriber.SubscriberExport;
import org.locsip.server.Server;
import org.locsip.xcap.XcapClient;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What every node has to read its audit log for, and so only a few may ask at once. */
final class OwnData {
  private static final Logger LOG = LoggerFactory.getLogger(OwnData.class);
  private static final Logger AUDIT = LoggerFactory.getLogger(AuditLine.LOGGER);
  private static final int MAX_READERS = 4;

  private interface Reading<T> {
    T run() throws IOException;
  }

  private final AuditHistory history;
  private final SubscriberExport export;
  private final Semaphore readers = new Semaphore(MAX_READERS);

  OwnData(Server server, XcapClient xcap) {
    history = new AuditHistory(server.personalData());
    export = new SubscriberExport(server, xcap);
  }

  List<Looks> looks(Person me) {
    return Looks.of(read("Who has looked", () -> history.recentLooks(me.uris(), Looks.MAX_LINES)));
  }

  JsonObject export(Person me, String address) {
    JsonObject data = read("Your data", () -> export.of(me.user()));
    AuditLine line = new AuditLine("subscriber-export").with("target", me.user());
    AUDIT.info(line.with("via", "me").with("from", address).toString());
    return data;
  }

  private <T> T read(String what, Reading<T> reading) {
    ApiException later = new ApiException(503, what + " cannot be read just now. Try again later.");
    if (!readers.tryAcquire()) {
      throw later;
    }
    try {
      return reading.run();
    } catch (IOException e) {
      // It may name nodes and files, which are not for a subscriber.
      LOG.warn("Cannot read a subscriber's data: {}", e.getMessage());
      throw later;
    } finally {
      readers.release();
    }
  }
}

package org.locsip.console.api;

import com.google.gson.JsonObject;
import java.io.IOException;
import org.locsip.accounts.AuditLine;
import org.locsip.console.subscriber.SubscriberErasure;
import org.locsip.console.subscriber.SubscriberExport;
import org.locsip.location.identity.UserId;
import org.locsip.server.Server;
import org.locsip.xcap.XcapClient;

/** Exports and erases all that is held about a Target's person. */
final class PersonalDataResource {
  private final SubscriberExport export;
  private final SubscriberErasure erasure;
  private final ConsoleAudit audit;

  PersonalDataResource(Server server, XcapClient xcap, ConsoleAudit audit) {
    export = new SubscriberExport(server, xcap);
    erasure = new SubscriberErasure(server, xcap);
    this.audit = audit;
  }

  JsonObject export(Operator operator, UserId user) {
    try {
      JsonObject json = export.of(user);
      audit.changed(operator, new AuditLine("subscriber-export").with("target", user));
      return json;
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  SubscriberErasure.Plan plan(UserId user) {
    try {
      return erasure.plan(user);
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  SubscriberErasure.Report erase(Operator operator, UserId user) {
    try {
      return erasure.erase(
          user,
          person ->
              audit.changed(
                  operator,
                  new AuditLine("subscriber-erase")
                      .withAll("target", person.stream().map(UserId::uri).toList())));
    } catch (IOException e) {
      throw new ApiException(
          503, "The erasure is unfinished: " + e.getMessage() + ". Run it again to finish it.");
    }
  }

  private static ApiException unreadable(IOException e) {
    return new ApiException(503, "The data cannot be collected: " + e.getMessage() + ".");
  }
}

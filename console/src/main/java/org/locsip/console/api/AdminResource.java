package org.locsip.console.api;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.locsip.accounts.AuditLine;
import org.locsip.accounts.CachedTable;
import org.locsip.admin.AdminContext;
import org.locsip.admin.AdminJson;
import org.locsip.admin.AdminRefusal;
import org.locsip.fences.FenceLimits;
import org.locsip.server.Server;
import org.locsip.settings.Settings;

/** Runs the requests of commands on other machines. */
record AdminResource(Server server, ConsoleAudit audit) {

  /** Returns the lines that the command prints. */
  List<String> run(Operator operator, String name, ApiRequest call) {
    Settings settings = server.settings();
    List<AuditLine> changes = new ArrayList<>();
    AdminContext context =
        new AdminContext(
            settings.get(Settings.DATA),
            "the server",
            settings.users(),
            server.accounts(),
            server.tokens(),
            server.applications(),
            server.fences(),
            changes::add);
    try {
      List<String> lines =
          AdminJson.read(name, call.request().getInputStream(), FenceLimits.of(settings))
              .run(context);
      changes.forEach(line -> audit.changed(operator, line));
      if (!changes.isEmpty() && settings.get(Settings.XDMS_JDBC_URL).isPresent()) {
        // Other nodes confirm nothing, but have then normally read it too.
        LockSupport.parkNanos(CachedTable.REFRESH_INTERVAL.multipliedBy(2).toNanos());
      }
      return lines;
    } catch (IllegalArgumentException | AdminRefusal e) {
      throw new ApiException(400, String.valueOf(e.getMessage()));
    } catch (IOException e) {
      throw new ApiException(503, String.valueOf(e.getMessage()));
    }
  }
}

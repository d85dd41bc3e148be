package org.locsip.xdms;

import java.util.Locale;
import java.util.function.Consumer;
import org.locsip.accounts.AuditLine;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.Users;

/** The XDMS's lines of the audit log. */
public record XcapAudit(Consumer<String> log, Users users) {

  /** Without the name, where people sometimes type their password. */
  public void loginFailed(String address) {
    log.accept(new AuditLine("login-failed").with("from", address).with("via", "xcap").toString());
  }

  public void changed(String operator, String address, AuditLine line) {
    log.accept(line.with("operator", operator).with("from", address).toString());
  }

  /** Notes a write that may have been stored, which one answered with 503 may. */
  public void answered(String operator, String address, XcapRequest request, int status) {
    DocumentId id = request.parsed(users).flatMap(RequestTarget::document).orElse(null);
    if (id == null || request.isRead() || status / 100 == 4) {
      return;
    }
    // Not the selector, which can hold a part of the document, and so a place.
    log.accept(
        new AuditLine("xcap-" + request.method().toLowerCase(Locale.ROOT))
            .with("target", id.owner())
            .with("document", id.auid() + "/" + PercentEncoding.encode(id.name()))
            .with("status", status)
            .with("operator", operator)
            .with("from", address)
            .toString());
  }
}

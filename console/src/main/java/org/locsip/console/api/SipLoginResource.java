package org.locsip.console.api;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Account;
import org.locsip.accounts.AuditLine;
import org.locsip.accounts.Delegation;
import org.locsip.location.identity.UserId;
import org.locsip.server.Server;
import org.locsip.settings.Settings;

/** Gives a command on another machine a {@link Delegation}, and says where to use it. */
record SipLoginResource(Server server, ConsoleAudit audit) {

  /** {@code host} is null unless one is advertised. */
  record SipLogin(String username, String password, @Nullable String host, int port, boolean tls) {}

  SipLogin issue(Operator operator, UserId user) throws IOException {
    Account account =
        server
            .accounts()
            .find(operator.name())
            .orElseThrow(() -> new ApiException(403, "Only an operator's account can delegate."));
    Settings settings = server.settings();
    Delegation delegation = new Delegation(account, user);
    boolean tls = settings.get(Settings.SIP_TLS_PORT).isPresent();
    audit.changed(operator, new AuditLine("sip-login").with("as", user));
    return new SipLogin(
        delegation.username(),
        delegation.password(settings.get(Settings.DATA)),
        settings.get(Settings.SIP_ADVERTISED_HOST).orElse(null),
        settings
            .get(tls ? Settings.SIP_ADVERTISED_TLS_PORT : Settings.SIP_ADVERTISED_PORT)
            .or(() -> settings.get(Settings.SIP_TLS_PORT))
            .orElse(settings.get(Settings.SIP_PORT)),
        tls);
  }
}

package org.locsip.server;

import java.io.IOException;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.Applications;
import org.locsip.notifier.locationuri.LocationUris;
import org.locsip.notifier.model.Requester;

/** A location URI ends when its application or account is removed, or the password changes. */
record KnownRequesters(Applications applications, Accounts accounts, boolean takesCertificates)
    implements LocationUris.Requesters {
  @Override
  public boolean exists(Requester requester) throws IOException {
    return switch (requester.kind()) {
      case APPLICATION ->
          applications.find(requester.version()).isPresent() || isOwnCopy(requester);
      case ACCOUNT ->
          accounts
              .find(requester.name())
              .filter(it -> it.fingerprint().equals(requester.version()))
              .isPresent();
      case EMERGENCY -> takesCertificates;
    };
  }

  /** Nodes without a shared database each have the application under an id of their own. */
  private boolean isOwnCopy(Requester requester) throws IOException {
    return !applications.removed().contains(requester.version())
        && applications.list().stream()
            .anyMatch(
                it ->
                    it.name().equals(requester.name()) && it.watcher().equals(requester.watcher()));
  }
}

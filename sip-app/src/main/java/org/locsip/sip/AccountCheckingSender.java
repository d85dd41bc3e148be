package org.locsip.sip;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.locsip.accounts.Account;
import org.locsip.accounts.Accounts;
import org.locsip.container.ConnectionPolicy;
import org.locsip.container.RequestSender;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.dialog.NotifySender;
import org.locsip.notifier.locationuri.LocationUris;
import org.locsip.notifier.model.Dereference;
import org.locsip.notifier.model.Dialog;
import org.locsip.settings.DiameterSettings;
import org.locsip.settings.Settings;
import org.locsip.settings.StoreSettings;
import org.locsip.sip.message.SipNotifySender;

/**
 * Ends an account's subscription at its next NOTIFY, once the account has been removed or has a new
 * password. That NOTIFY has no body, and tells the watcher to subscribe, and so log in, again.
 *
 * <p>The same goes for a subscription to a location URI that has ended.
 *
 * <p>While the accounts cannot be read, their NOTIFYs wait, and no subscription ends.
 */
public final class AccountCheckingSender implements NotifySender {
  private static final String DEACTIVATED = "terminated;reason=deactivated";
  private static final String NO_RESOURCE = "terminated;reason=noresource";
  private static final NotifyResponse ENDED = new NotifyResponse(481, null, null);

  /** Whether a subscription may still be notified. */
  @FunctionalInterface
  private interface Check {
    boolean holds() throws IOException;
  }

  private final NotifySender next;
  private final LocationUris uris;
  private final NotifySender toAccounts;
  private final Accounts accounts;
  private final boolean inCluster;

  public AccountCheckingSender(
      RequestSender container, Settings settings, Accounts accounts, LocationUris uris) {
    this.uris = uris;
    this.accounts = accounts;
    inCluster = settings.get(StoreSettings.CLUSTER_PORT).isPresent();
    String ioi = DiameterSettings.ioi(settings);
    next = new SipNotifySender(container, ioi);
    // In a cluster, the watcher's connection may end at another node.
    toAccounts =
        new SipNotifySender(
            container.with(inCluster ? ConnectionPolicy.IF_NAMED : ConnectionPolicy.REUSE_ONLY),
            ioi);
  }

  @Override
  public CompletionStage<NotifyResponse> send(Notify notify, BooleanSupplier stillWanted) {
    Dialog stored = notify.dialog();
    Dereference dereference = stored.dereference();
    if (dereference != null) {
      NotifySender wire = dereference.fromTrustedPeer() ? next : toAccounts;
      return sendIf(() -> uris.holds(dereference), notify, NO_RESOURCE, wire, stillWanted);
    }
    LoginBinding login = LoginBinding.in(stored.remoteTarget()).orElse(null);
    if (login == null) {
      return next.send(notify, stillWanted);
    }
    Dialog dialog =
        stored.refreshed(stored.remoteSequence(), login.removeFrom(stored.remoteTarget()));
    return sendIf(() -> holds(login), notify.in(dialog), DEACTIVATED, toAccounts, stillWanted);
  }

  private static CompletionStage<NotifyResponse> sendIf(
      Check check,
      Notify notify,
      String otherwise,
      NotifySender wire,
      BooleanSupplier stillWanted) {
    try {
      if (check.holds()) {
        return sendWhileItHolds(notify, check, wire, stillWanted);
      }
    } catch (IOException unreadable) {
      return CompletableFuture.completedFuture(NotifyResponse.NOT_YET);
    }
    Notify last =
        new Notify(
            notify.dialog(),
            notify.sequence(),
            otherwise,
            null,
            "end",
            null,
            List.of(),
            notify.ofList(),
            null);
    return wire.send(last, stillWanted).thenApply(any -> ENDED);
  }

  /** The check is made before each transmission. If that stops one, the notifier tries anew. */
  private static CompletionStage<NotifyResponse> sendWhileItHolds(
      Notify notify, Check check, NotifySender wire, BooleanSupplier stillWanted) {
    CompletableFuture<NotifyResponse> neverSent = new CompletableFuture<>();
    AtomicBoolean sent = new AtomicBoolean();
    BooleanSupplier mayTransmit =
        () -> {
          if (surelyHolds(check)) {
            sent.set(true);
            return stillWanted.getAsBoolean();
          }
          if (!sent.get()) {
            neverSent.complete(NotifyResponse.NOT_YET);
          }
          return false;
        };
    return neverSent.applyToEither(wire.send(notify, mayTransmit), response -> response);
  }

  private static boolean surelyHolds(Check check) {
    try {
      return check.holds();
    } catch (IOException unreadable) {
      return false;
    }
  }

  /** In a cluster, a new account may as yet be known only to the node that the watcher used. */
  private boolean holds(LoginBinding login) throws IOException {
    Optional<Account> account = accounts.find(login.account());
    return account
        .map(LoginBinding::of)
        .map(login::equals)
        .orElse(inCluster && !accounts.wasRemoved(login.account()));
  }
}

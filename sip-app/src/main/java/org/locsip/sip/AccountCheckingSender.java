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
import org.locsip.notifier.model.Dialog;
import org.locsip.settings.DiameterSettings;
import org.locsip.settings.Settings;
import org.locsip.settings.StoreSettings;
import org.locsip.sip.message.SipNotifySender;

/**
 * Ends an account's subscription at its next NOTIFY, once the account has been removed or has a new
 * password. That NOTIFY has no body, and tells the watcher to subscribe, and so log in, again.
 *
 * <p>While the accounts cannot be read, their NOTIFYs wait, and no subscription ends.
 */
public final class AccountCheckingSender implements NotifySender {
  private static final String DEACTIVATED = "terminated;reason=deactivated";
  private static final NotifyResponse ENDED = new NotifyResponse(481, null, null);

  private final NotifySender next;
  private final NotifySender toAccounts;
  private final Accounts accounts;
  private final boolean inCluster;

  public AccountCheckingSender(RequestSender container, Settings settings, Accounts accounts) {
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
    LoginBinding login = LoginBinding.in(stored.remoteTarget()).orElse(null);
    if (login == null) {
      return next.send(notify, stillWanted);
    }
    Dialog dialog =
        stored.refreshed(stored.remoteSequence(), login.removeFrom(stored.remoteTarget()));
    try {
      if (holds(login)) {
        return sendWhileItHolds(notify.in(dialog), login, stillWanted);
      }
    } catch (IOException unreadable) {
      return CompletableFuture.completedFuture(NotifyResponse.NOT_YET);
    }
    Notify last =
        new Notify(
            dialog,
            notify.sequence(),
            DEACTIVATED,
            null,
            "end",
            null,
            List.of(),
            notify.ofList(),
            null);
    return toAccounts.send(last, stillWanted).thenApply(any -> ENDED);
  }

  /**
   * The account is checked before each transmission. If that stops one, the notifier tries anew.
   */
  private CompletionStage<NotifyResponse> sendWhileItHolds(
      Notify notify, LoginBinding login, BooleanSupplier stillWanted) {
    CompletableFuture<NotifyResponse> neverSent = new CompletableFuture<>();
    AtomicBoolean sent = new AtomicBoolean();
    BooleanSupplier mayTransmit =
        () -> {
          if (surelyHolds(login)) {
            sent.set(true);
            return stillWanted.getAsBoolean();
          }
          if (!sent.get()) {
            neverSent.complete(NotifyResponse.NOT_YET);
          }
          return false;
        };
    return neverSent.applyToEither(toAccounts.send(notify, mayTransmit), response -> response);
  }

  private boolean surelyHolds(LoginBinding login) {
    try {
      return holds(login);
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

package org.locsip.sip;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import org.locsip.accounts.Account;
import org.locsip.accounts.Accounts;
import org.locsip.container.ConnectionPolicy;
import org.locsip.container.RequestSender;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.dialog.NotifySender;
import org.locsip.notifier.model.Dialog;
import org.locsip.settings.Settings;
import org.locsip.settings.StoreSettings;
import org.locsip.sip.message.SipNotifySender;

/**
 * Ends an account's subscription at its next NOTIFY, once the account has been removed or has a new
 * password. That NOTIFY has no body, and tells the watcher to subscribe, and so log in, again.
 */
public final class AccountCheckingSender implements NotifySender {
  private static final String DEACTIVATED = "terminated;reason=deactivated";
  private static final NotifyResponse ENDED = new NotifyResponse(481, null, null);
  private static final NotifyResponse TRY_AGAIN = new NotifyResponse(503, null, null);

  private final NotifySender next;
  private final NotifySender toAccounts;
  private final Accounts accounts;
  private final boolean inCluster;

  public AccountCheckingSender(RequestSender container, Settings settings) {
    accounts = new Accounts(settings.get(Settings.DATA));
    inCluster = settings.get(StoreSettings.CLUSTER_PORT).isPresent();
    next = new SipNotifySender(container);
    // In a cluster, the watcher's connection may end at another node.
    toAccounts =
        new SipNotifySender(
            container.with(inCluster ? ConnectionPolicy.IF_NAMED : ConnectionPolicy.REUSE_ONLY));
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
        return toAccounts.send(notify.in(dialog), stillWanted);
      }
    } catch (IOException unreadable) {
      return CompletableFuture.completedFuture(TRY_AGAIN);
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

  /** In a cluster, the account may be only on the node that the watcher logged in to. */
  private boolean holds(LoginBinding login) throws IOException {
    Optional<Account> account = accounts.find(login.account());
    return account
        .map(LoginBinding::of)
        .map(login::equals)
        .orElse(inCluster && !accounts.wasRemoved(login.account()));
  }
}

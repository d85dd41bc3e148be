package org.locsip.notifier;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.DialogId;
import org.locsip.notifier.list.ListSubscription;

/**
 * Where the notifier's records are kept. A request is acknowledged only after its record is saved.
 * One Target's records are written by one thread at a time.
 */
public interface Store {

  @Nullable Subscription subscription(DialogId dialog);

  @Nullable ListSubscription listSubscription(DialogId dialog);

  void save(Subscription subscription);

  void save(ListSubscription subscription);

  /** Removes a subscription of either kind. */
  void remove(DialogId dialog);

  /** A Target's publications, the least recently modified first. */
  List<Publication> publications(UserId target);

  /** Replaces all of a Target's publications at once. */
  void savePublications(UserId target, List<Publication> publications);
}

package org.locsip.notifier.diff;

import org.jspecify.annotations.Nullable;
import org.locsip.notifier.dialog.DialogId;

/** Where subscriptions to documents are kept. One is acknowledged only after it is saved. */
public interface DiffStore {

  @Nullable DiffSubscription subscription(DialogId dialog);

  void save(DiffSubscription subscription);

  void remove(DialogId dialog);
}

package org.locsip.notifier.list;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.backend.StoredBackEndDialog;
import org.locsip.notifier.dialog.DialogId;
import org.locsip.notifier.state.Hosted;
import org.locsip.notifier.state.Stored;

/**
 * What is stored of a list's member that another server serves. Its present state is not: after a
 * restart, that server is asked for it.
 *
 * @param dialog of the back-end subscription; null between two attempts
 * @param untold the triggered states that we have acknowledged and the watcher has not, oldest
 *     first
 * @param grantTag the one that they came with, if any
 */
public record RemoteMemberRecord(
    DialogId list,
    UserId member,
    @Nullable StoredBackEndDialog dialog,
    List<Instance> untold,
    @Nullable String grantTag)
    implements Stored {

  public RemoteMemberRecord {
    untold = List.copyOf(untold);
  }

  @Override
  public Key key() {
    Key ofList = Key.of(Hosted.homeOf(list), list);
    return new Key(ofList.home(), ofList.name() + " " + member.uri());
  }

  boolean isEmpty() {
    return dialog == null && untold.isEmpty();
  }
}

package org.locsip.notifier.rls;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.backend.StoredBackEndDialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.QueueState;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Stored;

/**
 * What is stored of a list's member that another server serves. Its present state is not: after a
 * restart, that server is asked for it.
 *
 * @param dialog of the back-end subscription; null between two attempts
 * @param undelivered the triggered states that we have acknowledged and the watcher has not, oldest
 *     first, without those that have records of their own
 * @param grantTag the one that they came with, if any
 * @param remoteNumber that of the last event from the other server, in this dialog
 * @param instanceId see {@link Instance#id}
 * @param nested null unless it is in a list at another server, whose dialog serves for it
 */
public record RemoteMemberRecord(
    DialogId list,
    UserId member,
    @Nullable StoredBackEndDialog dialog,
    List<Instance> undelivered,
    @Nullable String grantTag,
    QueueState queue,
    long remoteNumber,
    long instanceId,
    @Nullable Nested nested)
    implements Stored {

  /**
   * A Target's place in a member that is a list.
   *
   * @param list that member
   * @param path the URIs of any lists within that one, and then its own
   * @param instance the other server's id for it, to which {@code remoteNumber} belongs
   */
  public record Nested(UserId list, List<String> path, String instance) {
    String uri() {
      return path.get(path.size() - 1);
    }
  }

  public RemoteMemberRecord {
    undelivered = List.copyOf(undelivered);
  }

  @Override
  public Key key() {
    Key ofList = Key.of(ShardKey.of(list), list);
    return new Key(ofList.home(), ofList.name() + " " + member.uri());
  }

  boolean isEmpty() {
    return dialog == null && undelivered.isEmpty() && queue.equals(QueueState.UNUSED);
  }
}
